//go:build unix

package child

import (
	"os"
	"os/exec"
	"syscall"
)

// inherit passes two pipes to a command, and returns the numbers that they will have there.
// The command leads a process group, which a Ctrl-C at the server's terminal does not reach.
func inherit(cmd *exec.Cmd, in, out *os.File) (uintptr, uintptr, error) {
	cmd.ExtraFiles = []*os.File{in, out}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return 3, 4, nil
}

// adopt opens an inherited pipe, and keeps it from the programs that cells start.
func adopt(fd uintptr) *os.File {
	syscall.CloseOnExec(int(fd))
	return os.NewFile(fd, "server")
}

func killFamily(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

// exitFamily ends this process and the group that it leads.
func exitFamily() {
	_ = syscall.Kill(-os.Getpid(), syscall.SIGKILL)
	os.Exit(0)
}
