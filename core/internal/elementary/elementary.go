// Package elementary holds a logarithm and an exponential that give the same bits on
// every processor. The last bits of math.Log and math.Exp differ, and a last bit can
// decide a tie. These use only operations that IEEE 754 fixes.
package elementary

import "math"

// Ln returns the natural logarithm of a positive, finite x.
func Ln(x float64) float64 {
	if x < 0x1p-1022 {
		return Ln(max(x, math.SmallestNonzeroFloat64)*0x1p64) - 64*math.Ln2
	}
	// x is fraction·2^exponent, for a fraction between √½ and √2.
	exponent := int64(math.Float64bits(x)-math.Float64bits(math.Sqrt2/2)) >> 52
	fraction := math.Float64frombits(math.Float64bits(x) - uint64(exponent<<52))
	// ln f = 2 artanh z, and |z| < 0.172 makes ten terms of that series exact.
	z := (fraction - 1) / (fraction + 1)
	// Summing the terms in pairs (Estrin's scheme) lets the processor work on several at once.
	z2 := z * z
	z4 := z2 * z2
	z8 := z4 * z4
	pair := func(a, b, x float64) float64 { return a + float64(b*x) }
	low := pair(pair(2, 2./3, z2), pair(2./5, 2./7, z2), z4)
	high := pair(pair(2./9, 2./11, z2), pair(2./13, 2./15, z2), z4)
	sum := pair(low, pair(high, pair(2./17, 2./19, z2), z8), z8)
	return float64(z*sum) + float64(float64(exponent)*math.Ln2)
}

// Exp returns e^x, which is +Inf above about 709.
func Exp(x float64) float64 {
	x = min(max(x, -1000), 1000)
	doublings := math.Round(x / math.Ln2)
	rest, sum := x-float64(doublings*math.Ln2), 1.0
	for term := 13.0; term > 0; term-- { // Taylor's series, for |rest| < 0.35
		sum = 1 + sum*rest/term
	}
	return math.Ldexp(sum, int(doublings))
}
