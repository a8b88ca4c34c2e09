package contents

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"os"
	"path/filepath"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

const lastChunk = -1

// saveChunk gathers an upload in a hidden file, which takes the file's place only when it is whole.
// A chunk that fails, or comes out of turn, ends the upload.
func (s *store) saveChunk(r *http.Request, f file, chunk int, data []byte, status int) (file, int, error) {
	sum := sha256.Sum256([]byte(f.real))
	partial := file{name: f.name, real: filepath.Join(filepath.Dir(f.real), fmt.Sprintf("%s%x", atomicfile.TempPrefix, sum[:8]))}
	var err error
	switch taken := s.chunks[f.real]; {
	case chunk == 1:
		_ = s.root.Remove(partial.real) // left by an upload that was given up
	case taken == 0 || chunk != taken+1 && chunk != lastChunk:
		err = rest.Errorf(http.StatusBadRequest, "chunk %d of %q is out of turn: upload the file again, from chunk 1", chunk, f.name)
	}
	if err == nil {
		err = s.appendChunk(partial, chunk, data)
	}
	if err == nil && chunk != lastChunk {
		s.chunks[f.real] = chunk
		return partial, status, nil
	}
	delete(s.chunks, f.real)
	if err == nil {
		err = s.prepare(r, f, nil)
	}
	if err == nil {
		err = atomicfile.Install(s.root, partial.real, f.real)
	}
	if err != nil {
		_ = s.root.Remove(partial.real)
	}
	return f, status, err
}

func (s *store) appendChunk(partial file, chunk int, data []byte) error {
	flags := os.O_WRONLY | os.O_APPEND
	if chunk == 1 {
		flags |= os.O_CREATE | os.O_EXCL
	}
	out, err := s.root.OpenFile(partial.real, flags, 0o666)
	if err != nil {
		return err
	}
	if _, err = out.Write(data); err == nil && chunk == lastChunk {
		err = out.Sync()
	}
	return cmp.Or(err, out.Close())
}
