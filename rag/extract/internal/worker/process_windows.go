package worker

import (
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// isolate keeps Ctrl-C from the child, since the parent may want to drain.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

func lowerPriority() {
	_ = windows.SetPriorityClass(windows.CurrentProcess(), windows.BELOW_NORMAL_PRIORITY_CLASS) // A courtesy only.
}
