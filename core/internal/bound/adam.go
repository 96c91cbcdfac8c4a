package bound

import "math"

// At each step the running means keep these parts of their old values.
const meanKept, squareKept = 0.8, 0.98

// variables are numbers under the Adam rule of gradient descent: each moves by a
// running mean of its slopes, divided by their running root mean square.
type variables struct{ value, scale, slope, mean, square []float64 }

func newVariables(n int) variables {
	return variables{make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
}

// set gives a variable its first value. Its steps are in proportion to that and the pace.
func (x variables) set(i int32, value, pace float64) {
	x.value[i], x.scale[i] = value, math.Abs(value)*pace
}

// descend takes a step against the slopes, and keeps the values within limits.
func (x variables) descend(rate, low, high float64) {
	for i, slope := range x.slope {
		x.mean[i] = float64(meanKept*x.mean[i]) + float64((1-meanKept)*slope)
		x.square[i] = float64(squareKept*x.square[i]) + float64((1-squareKept)*slope*slope)
		if x.square[i] > 0 {
			x.value[i] = min(high, max(low, x.value[i]-rate*x.scale[i]*x.mean[i]/math.Sqrt(x.square[i])))
		}
	}
}
