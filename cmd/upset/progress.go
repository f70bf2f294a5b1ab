package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	progressSteps = 1000
	// A run shorter than progressDelay shows no progress.
	progressDelay    = 300 * time.Millisecond
	progressInterval = 100 * time.Millisecond
)

// progress draws a bar, if it is given a terminal.
type progress struct {
	terminal *os.File
	bar      *progressbar.ProgressBar
	next     time.Time
	step     int
}

func newProgress(w io.Writer) *progress {
	p := &progress{next: time.Now().Add(progressDelay)}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

// update shows a simulation, which counts the jobs of tasks or the events of a model.
func (p *progress) update(jobs int64, done float64) {
	p.show(done, "%.1f million jobs or events", float64(jobs)/1e6)
}

// points shows a sweep.
func (p *progress) points(done, total int) {
	p.show(float64(done)/float64(max(total, 1)), "%d of %d points", done, total)
}

func (p *progress) show(done float64, format string, args ...any) {
	if p.terminal == nil || time.Now().Before(p.next) {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(false))
	}
	// The share done is a guess, which may fall; the bar does not.
	p.next, p.step = time.Now().Add(progressInterval), min(max(p.step, int(done*progressSteps), 1), progressSteps-1)
	p.bar.Describe(fmt.Sprintf(format, args...))
	_ = p.bar.Set(p.step) // a bar that cannot be drawn is no reason to stop
}

func (p *progress) close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
