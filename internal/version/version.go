// Package version tells which build of Walkbook is running.
package version

import "runtime/debug"

// release is set by the release builder, through the linker.
var release string

// String returns the release's name; or else the version that Go derived from the clone's tags and commit; or else "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == module && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

const module = "github.com/walkbook/walkbook"
