package parallel

import "unsafe"

// Margin keeps what one worker writes off the cache lines of another's. Two cores that
// share a line can together be slower than one. It spans two lines, which are fetched in pairs.
type Margin [128]byte

// Private returns a zeroed slice with a [Margin] before it and after its capacity.
func Private[T any](length, capacity int) []T {
	var item T
	margin := len(Margin{})/int(unsafe.Sizeof(item)) + 1
	return make([]T, capacity+2*margin)[margin : margin+length : margin+capacity]
}
