package main

import (
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contentsOf(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(text)
}

// hostileNames would be markup to a browser, or commands to a shell, if they were not escaped.
func hostileNames(t *testing.T) (names []string) {
	t.Helper()
	check(t, json.Unmarshal([]byte(contentsOf(t, "testdata", "hostile.json")), &names))
	return names
}

func inJSON(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

// hostileScenarios returns a scenario of each kind. Each uses all the names, and has one for its own.
func hostileScenarios(names []string) map[string]string {
	var tasks, components, parts, moves, claims []string
	for i, name := range names {
		name = inJSON(name)
		tasks = append(tasks, fmt.Sprintf("{name: %s, wcet: 1, period: 20, requirement: 0.5/h}", name))
		components = append(components, fmt.Sprintf("{name: %s, failure_rate: 1e-3/h}", name))
		parts = append(parts, name)
		moves = append(moves, fmt.Sprintf("{from: %s, to: down, rate: 1e-3/h}", name))
		if i > 0 {
			moves = append(moves, fmt.Sprintf("{from: %s, to: %s, rate: 1e-2/h}", parts[i-1], name))
		}
		claims = append(claims, fmt.Sprintf("{source: %s, value: 1e-9}", name))
	}
	list := func(items []string) string { return "[" + strings.Join(items, ", ") + "]" }
	head := "name: " + inJSON(names[0]+names[4]) + "\nclaims: " + list(claims) + "\n"
	return map[string]string{
		"tasks":      head + "faults: {rate: 20/s}\nrecovery: reexecute\nnodes: [{name: " + parts[0] + "}]\ntasks: " + list(tasks) + "\n",
		"components": head + "mission: 100h\ncomponents: " + list(components) + "\nstructure: {series: " + list(parts) + "}\n",
		"chain":      head + "mission: 100h\nmarkov: {initial: " + parts[0] + ", transitions: " + list(moves) + "}\n",
	}
}

// pageOf runs a command on a scenario, and returns its page.
func pageOf(t *testing.T, command, scenario string, flags ...string) string {
	t.Helper()
	dir := t.TempDir()
	source, out, page := filepath.Join(dir, "mine.yaml"), filepath.Join(dir, "report.html"), filepath.Join(dir, "report.html")
	check(t, os.WriteFile(source, []byte(scenario), 0o666))
	if command == "sweep" {
		out, page, flags = filepath.Join(dir, "study"), filepath.Join(dir, "study", "report.html"), append(flags, "--format=html")
	}
	if status, _, stderr := upset(t.Context(), append([]string{command, source, "--out", out}, flags...)...); status != exitDone {
		t.Fatalf("%s: status %d: %s", command, status, stderr)
	}
	return contentsOf(t, page)
}

// commandsOn returns the text of a page's commands of one class.
func commandsOn(page, class string) (commands []string) {
	for _, match := range regexp.MustCompile(`(?s)<pre class="`+class+`"[^>]*>(.*?)</pre>`).FindAllStringSubmatch(page, -1) {
		commands = append(commands, html.UnescapeString(match[1]))
	}
	return commands
}

// paste runs text in a shell, where upset is this program.
func paste(t *testing.T, dir, text string) string {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	var stderr strings.Builder
	shell := exec.CommandContext(t.Context(), "sh", "-ec", text)
	shell.Dir, shell.Stderr = dir, &stderr
	stdout, err := shell.Output()
	if err != nil {
		t.Fatalf("%v: %s\n%s", err, &stderr, text)
	}
	if _, err := os.Stat(filepath.Join(dir, "ran")); err == nil {
		t.Errorf("the shell ran a name:\n%s", text)
	}
	return string(stdout)
}

func TestThePagesCommandGivesTheSamePage(t *testing.T) {
	names := append(hostileNames(t), "no\u00a0break\u200b")
	only := `--only=system,"` + strings.ReplaceAll(strings.Join(names, "\x00"), `"`, `""`) + `"`
	only = strings.ReplaceAll(only, "\x00", `","`)
	for kind, scenario := range hostileScenarios(names) {
		runs := [][]string{{"analyze"}, {"run", "--seed=18446744073709551615", "--trials=500", "--method=crude", "--confidence=99.9%", "--tolerance=150%", "--workers=1"}}
		if kind == "tasks" {
			runs = append(runs, []string{"run", "--precision=0.3", "--budget=3e5", "--set=faults.rate=1e-3/h", only})
		}
		for _, run := range runs {
			page, dir := pageOf(t, run[0], scenario, run[1:]...), t.TempDir()
			again := paste(t, dir, `upset() { command upset "$@" --format html; }`+"\n"+commandsOn(page, "rerun")[0])
			if again != page {
				t.Errorf("%s, %q: the command on the page gives another page", kind, run)
			}
			traces := commandsOn(page, "trace")
			if len(traces) == 0 && len(run) > 1 && run[len(run)-1] == only {
				t.Error("the page has no chart")
			}
			for _, trace := range traces[:min(len(traces), 2)] {
				summary := regexp.MustCompile(`Job \d+ of \S+`).FindString(paste(t, dir, trace))
				if summary == "" || !strings.Contains(html.UnescapeString(page), summary) {
					t.Errorf("%s shows %q, and the page does not", trace, summary)
				}
			}
		}
	}
}

func TestASweepsPageGivesTheSameSweep(t *testing.T) {
	names, dir := hostileNames(t), t.TempDir()
	page := pageOf(t, "sweep", hostileScenarios(names)["tasks"], "--precision=50%", "--only=system", "--seed=7",
		"--set=sweep.faults.rate=[1/h, 3/h]", "--set=description="+inJSON(names[5]+"'\u00a0"), "--set=recovery.retries=2")
	if !strings.Contains(page, `class="wide chart"`) {
		t.Error("the page has no chart")
	}
	paste(t, dir, commandsOn(page, "rerun")[0])
	if contentsOf(t, dir, "rerun", "report.html") != page {
		t.Error("the command on the page gives another page")
	}
}
