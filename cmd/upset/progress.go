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
	terminal    *os.File
	bar         *progressbar.ProgressBar
	start, next time.Time
}

func newProgress(w io.Writer) *progress {
	p := &progress{start: time.Now(), next: time.Now().Add(progressDelay)}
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
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false))
	}
	// The share done is a guess, which falls when more work comes into view.
	p.next = time.Now().Add(progressInterval)
	p.bar.Describe(fmt.Sprintf(format, args...) + timeLeft(time.Since(p.start), done))
	_ = p.bar.Set(min(max(int(done*progressSteps), 1), progressSteps-1)) // a bar that cannot be drawn is no reason to stop
}

// timeLeft words the time that the rest will take at the pace so far, to the one or two digits that such a guess has.
func timeLeft(elapsed time.Duration, done float64) string {
	if !(done > 0) {
		return ""
	}
	switch seconds := elapsed.Seconds() * (1 - done) / done; {
	case seconds < 100:
		return fmt.Sprintf(", about %.0f s left", max(seconds, 1))
	case seconds < 100*60:
		return fmt.Sprintf(", about %.0f min left", seconds/60)
	default:
		return fmt.Sprintf(", about %.0f h left", seconds/3600)
	}
}

func (p *progress) close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
