package parquetfile

import (
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
)

// A textWriter appends a value that is not null as a CSV export would write it. A
// whole number never ends in ".0", because pandas turns integers into floats beside a
// null, and warehouses export them as decimals.
type textWriter func(dst, value []byte) []byte

// maxScale is the most decimal places that any writer supports.
const maxScale = 76

// textWriterFor returns nil for a type that can be neither a key nor a weight.
func textWriterFor(e element) (text textWriter, numeric bool) {
	isInteger := e.physical == typeInt32 || e.physical == typeInt64
	isBytes := e.physical == typeBytes || e.physical == typeFixedBytes && e.length > 0
	switch {
	case e.physical == typeFloat || e.physical == typeDouble:
		return appendFloat, true
	case !isInteger && !isBytes, e.meaning == decimalValue && (e.scale < 0 || e.scale > maxScale):
		return nil, false
	case e.meaning == decimalValue:
		return decimalWriter(int(e.scale), isInteger), true
	case e.meaning == halfValue && e.width() == 2:
		return appendHalf, true
	case e.meaning == uuidValue && e.width() == 16:
		return func(dst, value []byte) []byte { return append(dst, uuid.UUID(value).String()...) }, false
	case isBytes:
		return func(dst, value []byte) []byte { return append(dst, value...) }, false
	case e.meaning == unsignedValue:
		return func(dst, value []byte) []byte { return strconv.AppendUint(dst, littleEndian(value), 10) }, true
	case e.meaning == dateValue:
		return appendDate, false
	}
	return appendSigned, e.meaning != timeValue // a time is a count of the column's unit
}

func signed(value []byte) int64 {
	if len(value) == 4 {
		return int64(int32(littleEndian(value)))
	}
	return int64(littleEndian(value))
}

func appendSigned(dst, value []byte) []byte { return strconv.AppendInt(dst, signed(value), 10) }

func appendFloat(dst, value []byte) []byte {
	if len(value) == 4 {
		return strconv.AppendFloat(dst, float64(math.Float32frombits(uint32(littleEndian(value)))), 'f', -1, 32)
	}
	return strconv.AppendFloat(dst, math.Float64frombits(littleEndian(value)), 'f', -1, 64)
}

// appendHalf writes a float of 16 bits: a sign, five of exponent and ten of fraction.
func appendHalf(dst, value []byte) []byte {
	bits := littleEndian(value)
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		x = math.Inf(1)
	case exponent == 31:
		x = math.NaN()
	}
	if bits>>15 == 1 {
		x = -x
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}

func appendDate(dst, value []byte) []byte {
	return time.Unix(0, 0).UTC().AddDate(0, 0, int(signed(value))).AppendFormat(dst, time.DateOnly)
}

// decimalWriter writes an integer that counts units of 10^-scale. A long one is
// stored as big-endian two's complement.
func decimalWriter(scale int, isInteger bool) textWriter {
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return func(dst, value []byte) []byte {
		n := new(big.Int)
		if isInteger {
			n.SetInt64(signed(value))
		} else if len(value) > maxScale {
			return hex.AppendEncode(dst, value)
		} else if n.SetBytes(value); len(value) > 0 && value[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		text := new(big.Rat).SetFrac(n, unit).FloatString(scale)
		if scale > 0 {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
		return append(dst, text...)
	}
}
