package sweep_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/upset/upset/results"
	"github.com/upset/upset/scenarios/sweep"
)

func TestAFolderNeedsNoFileOfTimes(t *testing.T) {
	source, out := t.TempDir(), t.TempDir()
	for name, text := range map[string]string{
		"short.txt": "Board B\ntime\n1\n2\n", "long.txt": "1\n20\n",
		"s.yaml": `tasks:
- {name: a, period: 10, wcet: 20, execution_times: short.txt}
- {name: b, period: 10, execution_times: short.txt}
- {name: c, period: 10, wcet: 2}
sweep:
  tasks.a.execution_times: [short.txt, long.txt]
figure: false`,
	} {
		must(t, os.WriteFile(filepath.Join(source, name), []byte(text), 0o666))
	}
	s, err := sweep.Load(filepath.Join(source, "s.yaml"), "tasks.c.execution_times=short.txt")
	must(t, err)
	_, err = s.Prepare(out, quick)
	must(t, err)
	must(t, os.RemoveAll(source))

	folder, err := sweep.Open(out)
	must(t, err)
	_, err = folder.Run(t.Context(), sweep.Options{})
	must(t, err)
	all := points(t, folder)
	if got := all[1].Values.String(); got != "tasks.a.execution_times=long.txt" {
		t.Errorf("the point is %s", got)
	}
	if short, long := row(t, all[0], failure, results.Simulation).Value, row(t, all[1], failure, results.Simulation).Value; short != 0 || long < 0.4 || long > 0.6 {
		t.Errorf("the failures are %g and %g", short, long)
	}
	if _, summary := run(t, s, quick); len(summary.Warnings) == 0 || !strings.Contains(summary.Warnings[0], "Board B") {
		t.Errorf("the warnings are %q", summary.Warnings)
	}
}

func TestBadFilesOfTimesRefuseTheSweep(t *testing.T) {
	for text, want := range map[string]string{
		"tasks: [{name: a, period: 9, execution_times: no.txt}]\nsweep: {}": "f.yaml:1:47: tasks[0].execution_times: there is no file",
		tasks + "sweep: {tasks.a.execution_times: [no.txt]}":                "f.yaml:6:35: sweep.tasks.a.execution_times[0]: there is no file",
		tasks + "sweep: {tasks.a.execution_times.column: [1]}":              "give the whole of execution_times",
	} {
		_, err := sweep.Read("f.yaml", strings.NewReader(text))
		wantError(t, err, want)
	}
}

func TestEachKeyOfAWorkloadIsAnAxis(t *testing.T) {
	for _, axis := range []string{
		"tasks.a.bcet: {from: 1, to: 2, points: 4}", "tasks.a.jitter: {from: 0, to: 1, points: 4}", "tasks.a.late: [abort, continue]",
		"tasks.a.critical: [true, false]", "tasks.a.tolerates: [null, {failures: 1, window: 2}]", "nodes.cpu.cores: {from: 1, to: 2, step: 1}",
	} {
		folder, _ := run(t, study(t, tasks+"figure: false\nsweep: {"+axis+"}"), quick)
		for _, p := range points(t, folder) {
			row(t, p, failure, results.Simulation)
		}
	}
}

func TestTablesOfViolationsAndWorstJobs(t *testing.T) {
	const text = tasks + "sweep: {tasks.a.tolerates.failures: [0, 1]}\nfigure: {name: a}"
	for metric, want := range map[string]string{"violation": "violation of a", "worst_job": "worst-job failure of a"} {
		dir := t.TempDir()
		_, _, err := study(t, text, "tasks.a.tolerates.window=3", "figure.metric="+metric).Run(t.Context(), dir, quick, sweep.Options{})
		must(t, err)
		if figure := contents(t, dir, "figure.svg"); !strings.Contains(strings.ToLower(figure+contents(t, dir, "table.md")), want) {
			t.Errorf("neither the figure nor the table is of the %s", want)
		}
		_, err = study(t, text, "tasks.a.tolerates.window=3").Prepare(dir, quick)
		must(t, err)
	}
}
