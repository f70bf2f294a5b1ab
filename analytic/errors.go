package analytic

import "errors"

// ErrNotApplicable says that a formula is about another kernel altogether, so
// its absence needs no explanation. Any other error from a formula says, in words
// for the user, why it cannot be evaluated for a kernel that it does cover.
var ErrNotApplicable = errors.New("the formula is for another kernel")
