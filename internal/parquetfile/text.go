package parquetfile

import (
	"encoding/hex"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A textWriter appends a value that is not null as a CSV export would write it. A
// whole float has no ".0", because pandas turns integers into floats beside a null.
type textWriter func(dst []byte, v parquet.Value) []byte

// maxScale is the most decimal places that any writer supports.
const maxScale = 76

// textWriterFor returns nil for a type that can be neither a key nor a weight.
func textWriterFor(t parquet.Type) (text textWriter, numeric bool) {
	var logical format.LogicalTypeValue
	if l := t.LogicalType(); l != nil {
		logical = l.Value
	}
	switch l := logical.(type) {
	case *format.DecimalType:
		if l.Scale < 0 || l.Scale > maxScale {
			return nil, false
		}
		return decimalWriter(int(l.Scale)), true
	case *format.IntType:
		if !l.IsSigned {
			return appendUnsigned, true
		}
	case *format.UUIDType:
		return appendUUID, false
	case *format.DateType:
		return appendDate, false
	case *format.TimestampType, *format.TimeType: // as a count of the column's unit
		return appendSigned, false
	case *format.Float16Type:
		return nil, false
	}
	switch t.Kind() {
	case parquet.Int32, parquet.Int64:
		return appendSigned, true
	case parquet.Float, parquet.Double:
		return appendFloat, true
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return appendBytes, false
	default:
		return nil, false
	}
}

func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func appendSigned(dst []byte, v parquet.Value) []byte { return strconv.AppendInt(dst, signed(v), 10) }

func appendUnsigned(dst []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(dst, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(dst, v.Uint64(), 10)
}

func appendFloat(dst []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Float {
		return strconv.AppendFloat(dst, float64(v.Float()), 'f', -1, 32)
	}
	return strconv.AppendFloat(dst, v.Double(), 'f', -1, 64)
}

// appendBytes writes bytes that are not text, such as a hash, in hexadecimal.
func appendBytes(dst []byte, v parquet.Value) []byte {
	if b := v.ByteArray(); !utf8.Valid(b) {
		return hex.AppendEncode(dst, b)
	}
	return append(dst, v.ByteArray()...)
}

func appendUUID(dst []byte, v parquet.Value) []byte {
	id, err := uuid.FromBytes(v.ByteArray())
	if err != nil {
		return appendBytes(dst, v)
	}
	return append(dst, id.String()...)
}

func appendDate(dst []byte, v parquet.Value) []byte {
	return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).AppendFormat(dst, time.DateOnly)
}

// decimalWriter writes an integer that counts units of 10^-scale. A long one is
// stored as big-endian two's complement.
func decimalWriter(scale int) textWriter {
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return func(dst []byte, v parquet.Value) []byte {
		n := new(big.Int)
		if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
			n.SetInt64(signed(v))
		} else if b := v.ByteArray(); len(b) > maxScale {
			return appendBytes(dst, v)
		} else if n.SetBytes(b); len(b) > 0 && b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
		return append(dst, new(big.Rat).SetFrac(n, unit).FloatString(scale)...)
	}
}
