package neotest

import (
	"os"
	"os/exec"
	"syscall"
)

// NeedsNamespaces explains why a command from [AsProcessOne] might not start.
const NeedsNamespaces = "this test needs a PID namespace: `unshare --user --pid --fork true` must work"

// AsProcessOne makes cmd start as the first process of a PID namespace, as a
// container's program does.
func AsProcessOne(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{
		// A user namespace lets any user create the other one.
		Cloneflags:  syscall.CLONE_NEWPID | syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: os.Getuid(), HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: os.Getgid(), HostID: os.Getgid(), Size: 1}},
	}
}
