package deploy_test

import (
	"fmt"
	"path"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/json"
	"sigs.k8s.io/yaml"

	"densejob/config"
)

// decode reads a manifest as a strict API server does: an unknown, repeated or
// wrongly capitalised field is an error.
func decode[T corev1.ConfigMap | corev1.Secret | batchv1.CronJob | batchv1.Job](t *testing.T, file, apiVersion, kind string) (object T) {
	t.Helper()
	document, err := yaml.YAMLToJSONStrict([]byte(read(t, file)))
	require.NoError(t, err)
	violations, err := json.UnmarshalStrict(document, &object)
	require.NoError(t, err)
	require.Empty(t, violations)

	var header metav1.TypeMeta
	require.NoError(t, yaml.Unmarshal(document, &header))
	require.Equal(t, metav1.TypeMeta{APIVersion: apiVersion, Kind: kind}, header)
	return object
}

func configMap(t *testing.T) corev1.ConfigMap {
	return decode[corev1.ConfigMap](t, "config.yaml", "v1", "ConfigMap")
}

func secret(t *testing.T) corev1.Secret {
	return decode[corev1.Secret](t, "secret.yaml", "v1", "Secret")
}

func cronJob(t *testing.T) batchv1.CronJobSpec {
	return decode[batchv1.CronJob](t, "cronjob.yaml", "batch/v1", "CronJob").Spec
}

func shards(t *testing.T) batchv1.JobSpec {
	return decode[batchv1.Job](t, "shards.yaml", "batch/v1", "Job").Spec
}

// podSettings returns the settings of a job's pod, with its volumes mounted.
func podSettings(t *testing.T, job batchv1.JobSpec, index int) *config.Settings {
	t.Helper()
	volumes := map[string]map[string]string{}
	for _, volume := range job.Template.Spec.Volumes {
		if volume.Secret != nil {
			require.Equal(t, secret(t).Name, volume.Secret.SecretName)
			volumes[volume.Name] = secret(t).StringData
		} else {
			require.Equal(t, configMap(t).Name, volume.ConfigMap.Name)
			volumes[volume.Name] = configMap(t).Data
		}
	}
	container := job.Template.Spec.Containers[0]
	p := process{env: map[string]string{}, files: map[string]string{}}
	for _, mount := range container.VolumeMounts {
		for name, content := range volumes[mount.Name] {
			p.files[path.Join(mount.MountPath, name)] = content
		}
	}
	for _, variable := range container.Env {
		p.env[variable.Name] = variable.Value
	}
	for _, arg := range container.Args {
		p.args = append(p.args, strings.ReplaceAll(arg, "$(JOB_COMPLETION_INDEX)", strconv.Itoa(index)))
	}
	return p.settings(t)
}

// actions returns, by exit code, what a job's failure policy does instead of a
// retry.
func actions(t *testing.T, job batchv1.JobSpec) map[int32]batchv1.PodFailurePolicyAction {
	t.Helper()
	byCode := map[int32]batchv1.PodFailurePolicyAction{}
	for _, rule := range job.PodFailurePolicy.Rules {
		if codes := rule.OnExitCodes; codes != nil {
			require.Equal(t, job.Template.Spec.Containers[0].Name, *codes.ContainerName)
			require.Equal(t, batchv1.PodFailurePolicyOnExitCodesOpIn, codes.Operator)
			require.IsIncreasing(t, codes.Values, "the API server requires it")
			for _, code := range codes.Values {
				byCode[code] = rule.Action
			}
		}
	}
	return byCode
}

// backOff is how long Kubernetes waits in all before the last of some retries.
func backOff(retries int32) time.Duration { return 10 * time.Second * (1<<retries - 1) }

func TestCronJob(t *testing.T) {
	cron := cronJob(t)
	job := cron.JobTemplate.Spec
	settings := podSettings(t, job, 0)

	assert.Equal(t, batchv1.ForbidConcurrent, cron.ConcurrencyPolicy)
	assert.Equal(t, secret(t).StringData["password"], string(settings.Password))
	assert.Equal(t, "Account", settings.NodeLabel)
	deadline := time.Duration(*job.ActiveDeadlineSeconds) * time.Second
	assert.IsIncreasing(t, []time.Duration{0, settings.Timeout, deadline, interval(t, cron.Schedule)})
	assert.Greater(t, backOff(*job.BackoffLimit), settings.Lease)
	assert.Equal(t, map[int32]batchv1.PodFailurePolicyAction{2: "FailJob", 3: "FailJob", 5: "FailJob", 7: "FailJob"}, actions(t, job))
}

func TestIndexedJobGivesEachPodItsShard(t *testing.T) {
	job := shards(t)
	require.Equal(t, batchv1.IndexedCompletion, *job.CompletionMode)
	require.Greater(t, *job.Completions, int32(1))
	for index := range int(*job.Completions) {
		settings := podSettings(t, job, index)
		assert.Equal(t, config.Shard{Index: index, Count: int(*job.Completions)}, settings.Shard)
		assert.Greater(t, backOff(*job.BackoffLimitPerIndex), settings.Lease)
	}
	assert.NotEqual(t, podSettings(t, cronJob(t).JobTemplate.Spec, 0).Job, podSettings(t, job, 0).Job,
		"the two would replace each other's results")
	assert.Equal(t, map[int32]batchv1.PodFailurePolicyAction{2: "FailJob", 3: "FailIndex", 5: "FailJob", 7: "FailIndex"}, actions(t, job))
}

func TestPodsAreRestricted(t *testing.T) {
	for _, pod := range []corev1.PodSpec{cronJob(t).JobTemplate.Spec.Template.Spec, shards(t).Template.Spec} {
		assert.Equal(t, corev1.RestartPolicyNever, pod.RestartPolicy, "a failure policy requires it")
		assert.False(t, *pod.AutomountServiceAccountToken)
		assert.False(t, *pod.EnableServiceLinks)
		security := pod.SecurityContext
		assert.True(t, *security.RunAsNonRoot)
		assert.Equal(t, corev1.SeccompProfileTypeRuntimeDefault, security.SeccompProfile.Type)
		assert.Contains(t, read(t, "../Dockerfile"), fmt.Sprintf("\nUSER %d:%d\n", *security.RunAsUser, *security.RunAsGroup))

		require.Len(t, pod.Containers, 1)
		container := pod.Containers[0]
		assert.False(t, *container.SecurityContext.AllowPrivilegeEscalation)
		assert.True(t, *container.SecurityContext.ReadOnlyRootFilesystem)
		assert.Equal(t, &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}}, container.SecurityContext.Capabilities)
		assert.Positive(t, container.Resources.Limits.Memory().Value(), "--max-memory defaults to it")
		assert.Equal(t, container.Resources.Limits, container.Resources.Requests)
	}
}
