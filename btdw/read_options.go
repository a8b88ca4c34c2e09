package btdw

// readOptions holds the options that only files have.
type readOptions struct{}
