package scan

import (
	"bytes"
	"unicode"

	"golang.org/x/text/currency"
)

// cutCurrency splits an amount such as $120.72, 5,20 € or USD 7 into its number and its
// currency. Any other text is returned whole.
func cutCurrency(field []byte) (number, unit []byte) {
	first := bytes.IndexAny(field, "0123456789.,")
	if first < 0 {
		return field, nil
	}
	end := max(first, bytes.LastIndexAny(field, "0123456789")+1)
	before, after := field[:first], field[end:]
	unit = after
	if len(after) == 0 {
		unit = before
	}
	unit = bytes.Trim(unit, "-")
	if !isCurrency(unit) || len(after) > 0 && len(bytes.Trim(before, "-")) > 0 {
		return field, nil
	}
	number = field[first:end]
	if bytes.Contains(before, []byte("-")) || bytes.Contains(after, []byte("-")) {
		number = append([]byte("-"), number...)
	}
	return number, bytes.TrimSpace(unit)
}

// isCurrency accepts a sign such as € or US$, or a code such as EUR that a space sets apart.
func isCurrency(text []byte) bool {
	unit := bytes.TrimSpace(text)
	sign := []rune(string(bytes.TrimLeft(unit, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")))
	if len(sign) > 0 {
		return len(sign) == 1 && unicode.Is(unicode.Sc, sign[0])
	}
	_, err := currency.ParseISO(string(unit))
	return err == nil && len(unit) < len(text)
}
