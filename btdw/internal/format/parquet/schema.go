package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// A column is a leaf of the schema.
type column struct {
	name      string
	leaf      int // its place among the leaves
	physical  format.Type
	width     int    // bytes in a value, or 0 if they vary
	depth     uint32 // the optional levels above and at it; a value is present if all are
	valueType reading.Type
	toText    func(text, value []byte) []byte // nil if the column is not read
	chunk     chunk
}

// flatten returns the leaves of a schema, which lists its tree depth first. A field of a struct is named as in "place.lat".
func flatten(schema []format.SchemaElement) (leaves []*column, err error) {
	type group struct {
		prefix   string
		children int32 // yet to come
		depth    uint32
		repeated bool
	}
	if len(schema) == 0 {
		return nil, damaged("it has no schema")
	}
	open := []group{{children: schema[0].NumChildren.V}}
	for _, e := range schema[1:] {
		for len(open) > 0 && open[len(open)-1].children <= 0 {
			open = open[:len(open)-1]
		}
		if len(open) == 0 || len(open) > reading.MaxDepth || len(open[len(open)-1].prefix)+len(e.Name) > reading.MaxName {
			return nil, damaged("its schema is malformed")
		}
		open[len(open)-1].children--
		parent := open[len(open)-1]
		own := group{parent.prefix + e.Name + ".", e.NumChildren.V, parent.depth, parent.repeated || e.RepetitionType.V == format.Repeated}
		if e.RepetitionType.V == format.Optional {
			own.depth++
		}
		if own.children > 0 {
			open = append(open, own)
			continue
		}
		c := &column{name: parent.prefix + e.Name, leaf: len(leaves), physical: e.Type.V, depth: own.depth, width: widthOf(e)}
		if !own.repeated && e.Type.Valid && (c.width > 0 || c.physical == format.ByteArray) {
			c.valueType, c.toText = textOf(e)
		}
		leaves = append(leaves, c)
	}
	return leaves, nil
}

func widthOf(e format.SchemaElement) int {
	switch e.Type.V {
	case format.Boolean:
		return 1
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		return max(int(e.TypeLength.V), 0)
	}
	return 0
}

// logicalType returns what a column's values mean, which older writers state in another field.
func logicalType(e format.SchemaElement) format.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	switch e.ConvertedType.V {
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimestampMillis:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MilliSeconds{}}}
	case deprecated.TimestampMicros:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MicroSeconds{}}}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{}
	}
	return nil
}

// textOf returns a column's type, and the function that spells its values. Times are in UTC, as a workbook's are spelled.
func textOf(e format.SchemaElement) (reading.Type, func(text, value []byte) []byte) {
	isInteger := e.Type.V == format.Int32 || e.Type.V == format.Int64
	switch t := logicalType(e).(type) {
	case *format.DecimalType:
		if t.Scale < 0 || t.Scale > 100 {
			return 0, nil
		}
		valueType := reading.Real
		if t.Scale == 0 {
			valueType = reading.Integer
		}
		return valueType, func(text, v []byte) []byte { return appendDecimal(text, v, isInteger, int(t.Scale)) }
	case *format.DateType:
		if isInteger {
			return reading.String, func(text, v []byte) []byte { return appendTime(text, time.Unix(signed(v)*secondsInADay, 0)) }
		}
	case *format.TimestampType:
		if isInteger {
			return reading.String, func(text, v []byte) []byte { return appendTime(text, sinceEpoch(signed(v), t.Unit)) }
		}
	case *format.TimeType:
		if isInteger {
			return reading.String, func(text, v []byte) []byte {
				return sinceEpoch(signed(v), t.Unit).UTC().AppendFormat(text, "15:04:05.999999999")
			}
		}
	case *format.IntType:
		if isInteger && !t.IsSigned {
			return reading.Integer, func(text, v []byte) []byte { return strconv.AppendUint(text, unsigned(v), 10) }
		}
	case *format.UUIDType:
		if widthOf(e) == 16 {
			return reading.String, func(text, v []byte) []byte {
				return fmt.Appendf(text, "%x-%x-%x-%x-%x", v[:4], v[4:6], v[6:8], v[8:10], v[10:])
			}
		}
	case *format.Float16Type:
		return 0, nil
	}
	return plainTextOf(e.Type.V)
}

func plainTextOf(physical format.Type) (reading.Type, func(text, value []byte) []byte) {
	switch physical {
	case format.Boolean:
		return reading.Boolean, func(text, v []byte) []byte { return strconv.AppendBool(text, v[0] != 0) }
	case format.Int32, format.Int64:
		return reading.Integer, func(text, v []byte) []byte { return strconv.AppendInt(text, signed(v), 10) }
	case format.Int96: // Spark's time: nanoseconds, and then a Julian day
		const julianEpoch = 2440588
		return reading.String, func(text, v []byte) []byte {
			return appendTime(text, time.Unix((signed(v[8:])-julianEpoch)*secondsInADay, signed(v[:8])))
		}
	case format.Float:
		return reading.Real, func(text, v []byte) []byte {
			x := float64(math.Float32frombits(uint32(unsigned(v))))
			if x == math.Trunc(x) || math.IsNaN(x) {
				return safecsv.AppendNumber(text, x)
			}
			return strconv.AppendFloat(text, x, 'g', -1, 32) // 0.1, and not 0.10000000149
		}
	case format.Double:
		return reading.Real, func(text, v []byte) []byte { return safecsv.AppendNumber(text, math.Float64frombits(unsigned(v))) }
	}
	return reading.String, func(text, v []byte) []byte {
		if !utf8.Valid(v) {
			return hex.AppendEncode(text, v)
		}
		return append(text, v...)
	}
}

const secondsInADay = 24 * 60 * 60

// unsigned and signed read an integer of four or eight bytes.
func unsigned(v []byte) uint64 {
	if len(v) == 4 {
		return uint64(binary.LittleEndian.Uint32(v))
	}
	return binary.LittleEndian.Uint64(v)
}

func signed(v []byte) int64 {
	if len(v) == 4 {
		return int64(int32(unsigned(v)))
	}
	return int64(unsigned(v))
}

func sinceEpoch(n int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(n)
	case *format.MicroSeconds:
		return time.UnixMicro(n)
	}
	return time.Unix(0, n)
}

func appendTime(text []byte, t time.Time) []byte {
	return bytes.TrimSuffix(t.UTC().AppendFormat(text, "2006-01-02 15:04:05.999999999"), []byte(" 00:00:00"))
}

// appendDecimal spells an integer over a power of ten. As bytes, it is in two's complement with the highest first.
func appendDecimal(text, v []byte, isInteger bool, scale int) []byte {
	n := new(big.Int)
	switch {
	case isInteger:
		n.SetInt64(signed(v))
	case len(v) > 64: // no writer's, and slow to spell
		return hex.AppendEncode(text, v)
	default:
		n.SetBytes(v)
		if len(v) > 0 && v[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(v))))
		}
	}
	if scale == 0 {
		return n.Append(text, 10)
	}
	if n.Sign() < 0 {
		text = append(text, '-')
	}
	digits := n.Abs(n).String()
	digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
	return fmt.Appendf(text, "%s.%s", digits[:len(digits)-scale], digits[len(digits)-scale:])
}
