package measure

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"densejob/finding"
)

// A Value is what a measure comes to. Those that are stored are plain numbers,
// booleans and strings underneath, so the Neo4j driver takes them as they are.
type Value interface {
	Exact() string   // for programs to read
	Rounded() string // for people to read
}

// A Number is a measured quantity.
type Number float64

// A Count is a whole number.
type Count int

// A Flag is yes or no.
type Flag bool

// Text is one of a few words.
type Text string

// Exact gives all digits, without an exponent.
func (n Number) Exact() string { return strconv.FormatFloat(float64(n), 'f', -1, 64) }

// Rounded gives two decimals, or three digits if the number is small.
func (n Number) Rounded() string {
	x := float64(n)
	if x < 1 || x >= 1e15 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	whole, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', 2, 64), ".")
	units, _ := strconv.ParseInt(whole, 10, 64) // at most 16 digits
	return strings.TrimSuffix(humanize.Comma(units)+"."+decimals, ".00")
}

// Exact gives the digits alone.
func (c Count) Exact() string { return strconv.Itoa(int(c)) }

// Rounded separates the thousands.
func (c Count) Rounded() string { return humanize.Comma(int64(c)) }

// Exact gives true or false.
func (f Flag) Exact() string { return strconv.FormatBool(bool(f)) }

// Rounded gives yes or no.
func (f Flag) Rounded() string {
	if f {
		return "yes"
	}
	return "no"
}

// Exact gives the text.
func (t Text) Exact() string { return string(t) }

// Rounded gives the text.
func (t Text) Rounded() string { return string(t) }

// A gap is the distance of a value from its bound.
type gap finding.Proof

func (g gap) Exact() string { return Number(g.Gap).Exact() }

// Rounded rounds up, so that it never claims more than was proved.
func (g gap) Rounded() string {
	if g.Optimal {
		return "optimal"
	}
	const noise = 1e-9 // 0.07 is a little over 70 thousandths
	return fmt.Sprintf("%.1f%%", max(1, math.Ceil(g.Gap*1000-noise))/10)
}
