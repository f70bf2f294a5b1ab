package kernels

// None runs each job once.
type None struct{}

// Next implements [Kernel].
func (None) Next(job *Job) Step { return Accept(job.Last) }
