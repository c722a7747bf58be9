//go:build unix

package worker

import (
	"os"
	"os/exec"
	"syscall"
)

// niceness lets the server's own threads go first without starving a child.
const niceness = 5

// isolate gives the child a process group. Ctrl-C then reaches only the parent,
// which may want to drain, and killing the child also kills its tesseract.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// lowerPriority works on the group, because on Linux the priority of a
// "process" is that of one thread.
func lowerPriority() {
	if group, err := syscall.Getpgid(0); err == nil && group == os.Getpid() {
		_ = syscall.Setpriority(syscall.PRIO_PGRP, 0, niceness) // Refused only if it is lower still.
	}
}
