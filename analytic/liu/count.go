package liu

import "math/big"

// ErrorPatterns returns F(k, N) of Liu (2009), equation 5: the number of ways in
// which k copies of n instances can be erroneous. It is 0 if k or n is negative.
//
// The thesis leaves F as a sum over recovery patterns. An instance can hold k
// errors in k + 1 ways, so F is the coefficient of x^k in (1 − x)^(−2N), which is
// R(k, 2N).
func ErrorPatterns(k, n int) *big.Int {
	return multisets(k, new(big.Int).Lsh(big.NewInt(int64(n)), 1))
}

// RecoveryPatterns returns R(k, N) of Liu (2009), equation 8: the number of ways
// to deal k errors to n instances. It is 0 if k or n is negative.
func RecoveryPatterns(k, n int) *big.Int {
	return multisets(k, big.NewInt(int64(n)))
}

// multisets returns the binomial coefficient of n + k − 1 over k.
func multisets(k int, n *big.Int) *big.Int {
	if k < 0 || n.Sign() < 0 || (n.Sign() == 0 && k > 0) {
		return new(big.Int)
	}
	one := big.NewInt(1)
	few, many := big.NewInt(int64(k)), new(big.Int).Sub(n, one)
	if n.Sign() > 0 && few.Cmp(many) > 0 {
		few, many = many, few
	}
	count := big.NewInt(1)
	for i := range few.Int64() {
		count.Mul(count, many.Add(many, one))
		count.Quo(count, big.NewInt(i+1))
	}
	return count
}
