//go:build windows

package child

import (
	"os"
	"os/exec"
	"syscall"
)

// inherit passes two pipes to a command, and returns the handles that they will have there.
// The command leads a process group, which a Ctrl-C at the server's console does not reach.
func inherit(cmd *exec.Cmd, in, out *os.File) (uintptr, uintptr, error) {
	handles := []syscall.Handle{syscall.Handle(in.Fd()), syscall.Handle(out.Fd())}
	for _, h := range handles {
		if err := syscall.SetHandleInformation(h, syscall.HANDLE_FLAG_INHERIT, syscall.HANDLE_FLAG_INHERIT); err != nil {
			return 0, 0, err
		}
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{AdditionalInheritedHandles: handles, CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	return in.Fd(), out.Fd(), nil
}

// adopt opens an inherited pipe, and keeps it from the programs that cells start.
func adopt(handle uintptr) *os.File {
	syscall.CloseOnExec(syscall.Handle(handle))
	return os.NewFile(handle, "server")
}

// killFamily ends the kernel alone: on Windows, programs that its cells started go on.
func killFamily(p *os.Process) { _ = p.Kill() }

func exitFamily() { os.Exit(0) }
