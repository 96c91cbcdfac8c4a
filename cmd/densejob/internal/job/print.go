package job

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/google/renameio/v2/maybe"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/core"
	"densejob/internal/fault"
)

// print writes the result to standard output and, if asked, to the HTML report.
func (j *Job) print(ctx context.Context, run report.Run) error {
	s := j.Settings
	err := report.Write(j.Stdout, s.Output, run)
	if err == nil && s.Report != "" {
		err = j.writeReport(ctx, run)
	}
	if err != nil && s.Input == "" && !s.DryRun {
		return fmt.Errorf("the result was published, but not printed in full: %w", err)
	}
	return err
}

// writeReport draws the whole page first, so that a failure leaves an earlier report in place.
func (j *Job) writeReport(ctx context.Context, run report.Run) error {
	page, err := interruptible(ctx, func() ([]byte, error) {
		var page bytes.Buffer
		err := report.WriteHTML(ctx, &page, run)
		return page.Bytes(), err
	})
	if err != nil {
		return err
	}
	if err := replaceFile(j.Settings.Report, page); err != nil {
		return fmt.Errorf("--report: %w", err)
	}
	j.Console.Log.Info().Str("file", j.Settings.Report).Msg("wrote the report")
	return nil
}

// replaceFile writes a new file and renames it, so that a full disk leaves the old one as it
// was. It writes in place to a device or a pipe, and where the folder takes no new file.
func replaceFile(path string, content []byte) error {
	const shared = 0o666 // the umask decides
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		err := maybe.WriteFile(path, content, shared)
		if !errors.Is(err, fs.ErrPermission) && !errors.Is(err, syscall.EROFS) && !errors.Is(err, syscall.EBUSY) {
			return err
		}
	}
	return os.WriteFile(path, content, shared)
}

// checkWritable finds a mistyped report path before the work and not after it.
func checkWritable(path string) error {
	if path == "" {
		return nil
	}
	probe, err := os.OpenFile(path, os.O_WRONLY, 0)
	if os.IsNotExist(err) {
		if probe, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600); err == nil {
			defer func() { _ = os.Remove(path) }() // the report will replace it anyway
		}
	}
	if err != nil {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("--report: %w; name a file in a directory that exists and is writable", err))
	}
	return probe.Close()
}

func scoring(s *config.Settings) report.Scoring {
	return report.Scoring{Score: s.Search.Score, Reweight: s.Search.Reweight, SignificantOnly: s.Search.SignificantOnly, Objective: s.Search.Objective, All: s.All, Top: s.Search.Top}
}

func question(s *config.Settings) report.Question {
	source := Neo4jSource(s).Describe()
	switch {
	case s.Input == "-":
		source = "standard input"
	case s.Input != "":
		source = filepath.Base(s.Input)
	}
	return report.Question{Source: strings.TrimSpace(source), Sought: sought(s)}
}

// sought lists every constraint, since "optimal" means nothing without them.
func sought(s *config.Settings) string {
	const mostNamed = 10
	o, limit := s.Search, "At most"
	if o.ExactSize {
		limit = "Exactly"
	}
	var parts []string
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	bySurprise := o.Score == core.Surprise
	add(true, fmt.Sprintf("%s %d members", limit, o.K))
	add(s.All, "a community for every node")
	add(bySurprise && o.MinSize > 0, fmt.Sprint("at least ", o.MinSize))
	add(bySurprise && !s.Learn, "ranked by surprise")
	add(s.Learn, "found by surprise, and ranked by risk if the known cases are promising")
	add(o.SignificantOnly, "significant ones only")
	add(!bySurprise, "with the most weight")
	add(o.Objective == core.Power, fmt.Sprint("objective power, with the exponent ", o.Power))
	add(!bySurprise, map[core.Connectivity]string{
		core.Connected: "connected", core.Tight: "connected by links that lie wholly inside", core.Unconnected: "not necessarily connected",
	}[o.Connectivity])
	add(o.Trim, "trimmed, so each bound is for its community's size")
	add(o.Trim && o.MinSize > 0, fmt.Sprint("not trimmed below ", o.MinSize))
	add(o.MaxOverlap > 0, fmt.Sprint("overlap up to ", o.MaxOverlap))
	add(len(s.Contains) > 0, "with "+strings.Join(s.Contains, ", "))
	add(len(s.Exclude) > 0 && len(s.Exclude) <= mostNamed, "without "+strings.Join(s.Exclude, ", "))
	add(len(s.Exclude) > mostNamed, fmt.Sprintf("without %d excluded nodes", len(s.Exclude)))
	add(s.ExcludeFile != "", "without the nodes in "+filepath.Base(s.ExcludeFile))
	return strings.Join(parts, "; ")
}
