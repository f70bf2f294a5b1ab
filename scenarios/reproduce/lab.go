package reproduce

// lab is where one experiment runs. Its sweeps each get a folder under dir.
//
// Once package sweep exists, l.sweep(ctx, name, text) will run the text of a sweep
// file in dir/name and return its points.
type lab struct {
	Options
	name, dir string
}

// progress tells the user what share of a part of the experiment is done.
func (l *lab) progress(part string, done float64) {
	if l.Progress != nil {
		l.Progress(l.name+": "+part, done)
	}
}
