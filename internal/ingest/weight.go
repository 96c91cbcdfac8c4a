package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"densejob/internal/fault"
)

// Weight is what a record gives as its weight: a number, something that is not
// one, or nothing. The zero value is a missing weight.
type Weight struct {
	value float64
	given bool
	text  string // what was given, if not a number
}

// Number returns the weight x, which may be invalid.
func Number(x float64) Weight { return Weight{value: x, given: true} }

// NotANumber returns an invalid weight. The description appears in the error.
func NotANumber(description string) Weight {
	return Weight{value: math.NaN(), given: true, text: description}
}

// ParseWeight reads a decimal number with a point, such as 12, 0.5 or 1e-3.
// Blank text is a missing weight.
func ParseWeight(text []byte) Weight {
	if n, ok := shortDecimal(text); ok {
		return Number(n)
	}
	if text = bytes.TrimSpace(text); len(text) == 0 {
		return Weight{}
	}
	x, err := strconv.ParseFloat(string(text), 64)
	if errors.Is(err, strconv.ErrSyntax) || bytes.ContainsAny(text, "xX_") { // Go's own literals are not data
		return NotANumber(fmt.Sprintf("%.40q", string(text)))
	}
	return Number(x)
}

// shortDecimal reads up to 15 digits with an optional point. The digits and the
// power of ten are both exact in a float64, so their quotient is correctly rounded.
func shortDecimal(text []byte) (float64, bool) {
	if len(text) == 0 || len(text) > 15 {
		return 0, false
	}
	var digits, scale int64
	for i, c := range text {
		switch {
		case c >= '0' && c <= '9':
			digits, scale = 10*digits+int64(c-'0'), 10*scale
		case c == '.' && scale == 0 && i > 0:
			scale = 1
		default:
			return 0, false
		}
	}
	return float64(digits) / float64(max(scale, 1)), true
}

// And returns the weight of a hyperedge whose pins give w and then next. An invalid
// one spoils it, and a missing one changes nothing.
func (w Weight) And(next Weight) Weight {
	if w.invalid() || next.missing() {
		return w
	}
	return next
}

func (w Weight) missing() bool { return !w.given }

func (w Weight) invalid() bool { return !(w.value >= 0 && w.value <= math.MaxFloat64) }

func (w Weight) refusal() error {
	problem := fmt.Sprintf("%v is not finite", w.value)
	if w.text != "" {
		problem = w.text + " is not a number"
	} else if w.value < 0 {
		problem = fmt.Sprintf("%v is negative", w.value)
	}
	return fault.New(fault.ErrData, "the weight "+problem+"; correct it, or give --invalid-weights skip")
}
