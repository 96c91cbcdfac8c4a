//go:build cluster && linux

package cluster_test

import (
	"bufio"
	"encoding/json"
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"densejob/internal/testkit/neotest"
)

// entrypoint is where the image has the binary.
const entrypoint = "/usr/local/bin/densejob"

// A kubelet stands in for the real one, which needs a container runtime. It runs
// each pod of a namespace as process 1, in a root folder that holds only the
// binary and the pod's volumes, and reports the exit code to the API server.
type kubelet struct {
	api       *controlPlane
	namespace string
	binary    string
	// faults holds, by completion index, a signal for that index's first pod. It
	// is sent when the pod begins to load, and so holds a lease.
	faults map[string]syscall.Signal

	started map[string]bool  // by the pod's name
	exits   map[string][]int // by completion index, which is "" in a Job without indexes
}

// An ending is how a pod's process ended.
type ending struct {
	pod  corev1.Pod
	code int
	log  string
}

func (k *kubelet) core(resource string) string {
	return "/api/v1/namespaces/" + k.namespace + "/" + resource
}

func (k *kubelet) batch(resource string) string {
	return "/apis/batch/v1/namespaces/" + k.namespace + "/" + resource
}

// runJob runs pods until the namespace's only Job has finished, and returns the
// condition that says so: its type and reason.
func (k *kubelet) runJob(t *testing.T) (outcome string) {
	t.Helper()
	k.started, k.exits = map[string]bool{}, map[string][]int{}
	endings, running := make(chan ending, 100), 0
	await(t, "the Job to finish", func() bool {
		for _, job := range get[batchv1.JobList](t, k.api, k.batch("jobs")).Items {
			for _, c := range job.Status.Conditions {
				if c.Type == batchv1.JobComplete || c.Type == batchv1.JobFailed {
					outcome = string(c.Type) + ": " + c.Reason
				}
			}
		}
		for _, pod := range get[corev1.PodList](t, k.api, k.core("pods")).Items {
			if !k.started[pod.Name] {
				k.started[pod.Name] = true
				k.start(t, pod, endings)
				running++
			}
		}
		for ; len(endings) > 0; running-- {
			k.finish(t, <-endings)
		}
		return outcome != "" && running == 0
	})
	return outcome
}

func (k *kubelet) start(t *testing.T, pod corev1.Pod, endings chan<- ending) {
	t.Helper()
	cmd := k.command(t, pod)
	stderr, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start(), neotest.NeedsNamespaces)
	k.report(t, pod, corev1.PodRunning, corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: metav1.Now()}})

	index := pod.Annotations[batchv1.JobCompletionIndexAnnotation]
	fault := k.faults[index]
	delete(k.faults, index)
	go func() {
		var log strings.Builder
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			log.WriteString(lines.Text() + "\n")
			if fault != 0 && strings.Contains(lines.Text(), `"loading"`) {
				_ = cmd.Process.Signal(fault) // the exit code tells whether it arrived
				fault = 0
			}
		}
		_ = cmd.Wait()
		code := cmd.ProcessState.ExitCode()
		if status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
			code = 128 + int(status.Signal()) // as container runtimes report it
		}
		endings <- ending{pod, code, log.String()}
	}()
}

// command returns the pod's process, with its arguments, variables, files and user.
func (k *kubelet) command(t *testing.T, pod corev1.Pod) *exec.Cmd {
	t.Helper()
	require.Len(t, pod.Spec.Containers, 1)
	container := pod.Spec.Containers[0]
	require.Empty(t, container.Command)
	require.Empty(t, container.EnvFrom)

	cmd := exec.CommandContext(t.Context(), entrypoint, container.Args...)
	cmd.Dir, cmd.Env = "/", []string{"HOSTNAME=" + pod.Name}
	for _, variable := range container.Env {
		value := variable.Value
		if variable.ValueFrom != nil {
			field := variable.ValueFrom.FieldRef.FieldPath
			require.Equal(t, "metadata.labels['"+batchv1.JobCompletionIndexAnnotation+"']", field, "the only reference that this kubelet knows")
			value = pod.Labels[batchv1.JobCompletionIndexAnnotation]
		}
		cmd.Env = append(cmd.Env, variable.Name+"="+value)
		for i, arg := range cmd.Args {
			cmd.Args[i] = strings.ReplaceAll(arg, "$("+variable.Name+")", value)
		}
	}

	root := t.TempDir()
	require.NoError(t, os.MkdirAll(filepath.Join(root, filepath.Dir(entrypoint)), 0o750))
	require.NoError(t, os.Link(k.binary, filepath.Join(root, entrypoint)))
	for _, mount := range container.VolumeMounts {
		volume := pod.Spec.Volumes[slices.IndexFunc(pod.Spec.Volumes, func(v corev1.Volume) bool { return v.Name == mount.Name })]
		if volume.Secret != nil {
			for name, content := range get[corev1.Secret](t, k.api, k.core("secrets/"+volume.Secret.SecretName)).Data {
				writeFile(t, filepath.Join(root, mount.MountPath, name), content)
			}
		} else {
			for name, content := range get[corev1.ConfigMap](t, k.api, k.core("configmaps/"+volume.ConfigMap.Name)).Data {
				writeFile(t, filepath.Join(root, mount.MountPath, name), []byte(content))
			}
		}
	}
	neotest.AsProcessOne(cmd)
	cmd.SysProcAttr.Chroot = root
	cmd.SysProcAttr.UidMappings[0].ContainerID = int(*pod.Spec.SecurityContext.RunAsUser)
	cmd.SysProcAttr.GidMappings[0].ContainerID = int(*pod.Spec.SecurityContext.RunAsGroup)
	return cmd
}

func (k *kubelet) finish(t *testing.T, e ending) {
	t.Helper()
	index := e.pod.Annotations[batchv1.JobCompletionIndexAnnotation]
	k.exits[index] = append(k.exits[index], e.code)
	t.Logf("%s exited with %d", e.pod.Name, e.code)
	phase := corev1.PodSucceeded
	if e.code != 0 {
		phase = corev1.PodFailed
		if at := strings.LastIndex(e.log, `{"level":"error"`); at >= 0 {
			t.Log(strings.TrimSpace(e.log[at:]))
		}
	}
	k.report(t, e.pod, phase, corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{ExitCode: int32(e.code), FinishedAt: metav1.Now()}})
}

func (k *kubelet) report(t *testing.T, pod corev1.Pod, phase corev1.PodPhase, state corev1.ContainerState) {
	t.Helper()
	container := pod.Spec.Containers[0]
	status, err := json.Marshal(corev1.PodStatus{
		Phase: phase, ContainerStatuses: []corev1.ContainerStatus{{Name: container.Name, Image: container.Image, State: state}},
	})
	require.NoError(t, err)
	err = k.api.patchStatus(k.core("pods/"+pod.Name), status)
	if refused, _ := errors.AsType[refusal](err); refused.status != http.StatusNotFound { // a Job that fails deletes its pods
		require.NoError(t, err)
	}
}
