package gantt

// look is how a kind of thing is drawn. Looks differ in shape or in lightness, and not in hue alone.
type look struct {
	name string
	// glyph stands for it in a terminal. Where two want one place, the later of looks wins.
	glyph byte
	// A bar has a height, as a share of the full one, and ink is that of its label.
	fill, ink string
	height    float64
	hatched   bool
	// A mark has a shape, a path from the top of the bars. The legend lowers it by drop.
	shape string
	drop  float64
}

var (
	waiting  = &look{name: "waiting", glyph: '.', fill: "#c4c4c4", height: 0.17}
	unready  = &look{name: "not yet ready", glyph: ':', fill: "#fff", ink: ink, height: 0.25}
	overrun  = &look{name: "overrun", glyph: '%', fill: "#5b9bd5", ink: "#000", height: 1}
	late     = &look{name: "past its deadline", glyph: 'L', fill: "#f7c9c9", ink: ink, height: 0.75, hatched: true}
	clean    = &look{name: "execution", glyph: '=', fill: "#cfe3f5", ink: ink, height: 1}
	overhead = &look{name: "overhead", glyph: 'o', fill: "#fff", ink: ink, height: 0.5}
	message  = &look{name: "message", glyph: 'm', fill: "#8fbf9f", ink: ink, height: 0.6}
	burst    = &look{name: "burst", glyph: '~', fill: "#f3e1a0", ink: ink, height: 0.75}
	dead     = &look{name: "dead", glyph: '#', fill: "#111", ink: "#fff", height: 0.75}
	silent   = &look{name: "with an SDC", glyph: 'S', fill: "#e6c8ee", ink: ink, height: 1, hatched: true}
	detected = &look{name: "with a DUE", glyph: 'D', fill: "#ee8a2b", ink: "#000", height: 1}
	trapped  = &look{name: "with a trap", glyph: 'T', fill: "#8c2d19", ink: "#fff", height: 1}

	correct  = &look{name: "ends correct", glyph: '+', fill: "none", ink: "#14692e", shape: "m-4 -6l3 4l6 -9", drop: 4}
	released = &look{name: "release", glyph: '^', fill: ink, ink: ink, shape: "v19l-3 6h6l-3 -6", drop: -13}
	due      = &look{name: "deadline", glyph: 'v', fill: "#fff", ink: ink, shape: "m0 18v-19l-3 -6h6l-3 6", drop: -8}
	both     = &look{name: "deadline and release", glyph: '|'}
	drawn    = &look{name: "unlikely draw", glyph: '?', fill: "#fff", ink: "#5b2a86", shape: "m0 15l5 5l-5 5l-5 -5z", drop: -21}
	struck   = &look{name: "fault strikes", glyph: '!', fill: "#ffd21f", ink: "#000", shape: "m0 6l1 -9h-4l4 -11h5l-3 8h4z", drop: 3}
	excused  = &look{name: "fails, and the system does not", glyph: 'x', fill: "none", ink: "#555", shape: "m-4 -12l8 8m0 -8l-8 8", drop: 6}
	failed   = &look{name: "fails", glyph: 'X', fill: alarm, ink: alarm, shape: "m0 -10l4 -4l2 2l-4 4l4 4l-2 2l-4 -4l-4 4l-2 -2l4 -4l-4 -4l2 -2z", drop: 6}

	looks = []*look{
		waiting, unready, clean, overrun, late, overhead, message, burst, dead, silent, detected, trapped,
		correct, released, due, both, drawn, struck, excused, failed,
	}
)

var classNames = map[string]string{"trap": "trap", "due": "DUE", "sdc": "SDC", "miss": "miss"}

// lookOf returns nil for an event that shows in the shapes of others.
func lookOf(e *Event) *look {
	switch {
	case e.fails() && e.Excused:
		return excused
	case e.fails():
		return failed
	case e.Kind == Execution && e.Class == "" && e.Late:
		return late
	case e.Kind == Execution && e.Class == "" && e.Overrun:
		return overrun
	case e.Kind == Execution:
		return executionLooks[e.Class]
	}
	return kindLooks[e.Kind]
}

var (
	executionLooks = map[string]*look{"": clean, "sdc": silent, "due": detected, "trap": trapped}
	kindLooks      = map[Kind]*look{
		Release: released, Deadline: due, Overhead: overhead, Strike: struck, Draw: drawn, End: correct, Vote: correct,
		Message: message, Burst: burst, Death: dead, Jitter: unready,
	}
)
