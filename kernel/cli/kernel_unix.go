//go:build unix

package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// endPrograms ends the programs that cells started, and theirs in turn. It asks first, and then insists.
// One that has made a process group of its own is meant to stay, and does.
// The whole group cannot simply be killed, since this process must exit with success.
func endPrograms() {
	const patience, pause = 500 * time.Millisecond, 20 * time.Millisecond
	family := map[int]bool{os.Getpid(): true}
	for _, id := range living(family) {
		_ = unix.Kill(id, unix.SIGTERM) // it may just have ended
	}
	for waited := time.Duration(0); waited < patience && len(living(family)) > 0; waited += pause {
		time.Sleep(pause)
	}
	for _, id := range living(family) {
		_ = unix.Kill(id, unix.SIGKILL)
	}
}

// living adds to family the processes of this group that descend from it, and returns those that still run.
func living(family map[int]bool) (ids []int) {
	// Jupyter starts a kernel in a session of its own, where even a process whose parent has ended is ours.
	// Elsewhere the group may hold a shell and the rest of its pipeline.
	session, _ := unix.Getsid(0)
	ownGroup, _ := unix.Getpgid(0)
	group := slices.DeleteFunc(processes(), func(p process) bool { return p.group != ownGroup || p.id == os.Getpid() })
	for size := 0; size != len(family); {
		size = len(family)
		for _, p := range group {
			if family[p.parent] || session == os.Getpid() {
				family[p.id] = true
			}
		}
	}
	for _, p := range group {
		if family[p.id] && !strings.HasPrefix(p.state, "Z") {
			ids = append(ids, p.id)
		}
	}
	return ids
}

type process struct {
	id, parent, group int
	state             string
}

// processes lists the machine's processes, from Linux's /proc or else from ps.
func processes() (list []process) {
	var lines []string
	files, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, file := range files {
		data, _ := os.ReadFile(file) // "12 (any name) S 1 12 ..."
		afterName := string(data)[strings.LastIndexByte(string(data), ')')+1:]
		lines = append(lines, filepath.Base(filepath.Dir(file))+" "+afterName)
	}
	if files == nil {
		ps := exec.Command("ps", "-A", "-o", "pid=", "-o", "state=", "-o", "ppid=", "-o", "pgid=")
		ps.SysProcAttr = &unix.SysProcAttr{Setpgid: true} // or it would list itself as one of ours
		out, _ := ps.Output()
		lines = strings.Split(string(out), "\n")
	}
	for _, line := range lines {
		var p process
		if _, err := fmt.Sscan(line, &p.id, &p.state, &p.parent, &p.group); err == nil {
			list = append(list, p)
		}
	}
	return list
}
