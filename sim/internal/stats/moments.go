package stats

// Vector is three quantities of one trial.
type Vector [3]float64

// Dot returns the sum of the products of v and w.
func (v Vector) Dot(w Vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Moments sums vectors and their products. A trial whose vector is zero need not
// be added.
type Moments struct {
	Sum Vector
	// squares holds each element squared; cross[i] the product of the other two.
	squares, cross Vector
}

// Add counts one trial.
func (m *Moments) Add(v Vector) {
	for i := range v {
		m.Sum[i] += v[i]
		m.squares[i] += v[i] * v[i]
	}
	m.cross[0] += v[1] * v[2]
	m.cross[1] += v[0] * v[2]
	m.cross[2] += v[0] * v[1]
}

// Merge counts the trials of other.
func (m *Moments) Merge(other *Moments) {
	for i := range m.Sum {
		m.Sum[i] += other.Sum[i]
		m.squares[i] += other.squares[i]
		m.cross[i] += other.cross[i]
	}
}

// Mean returns the mean over n trials of the combination w, and that mean's variance.
func (m *Moments) Mean(w Vector, n float64) (mean, variance float64) {
	squares := m.squares.Dot(Vector{w[0] * w[0], w[1] * w[1], w[2] * w[2]}) +
		2*m.cross.Dot(Vector{w[1] * w[2], w[0] * w[2], w[0] * w[1]})
	return Mean(m.Sum.Dot(w), squares, n)
}

// Mean returns the mean of n terms with the given sum and sum of squares, and
// that mean's variance.
func Mean(sum, squares, n float64) (mean, variance float64) {
	mean = sum / n
	if n > 1 {
		variance = max(0, squares-sum*mean) / (n - 1) / n
	}
	return mean, variance
}
