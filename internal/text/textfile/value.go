package textfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

var (
	errQuotes = errors.New("a quotation mark is unpaired or in the middle of a cell")

	decimal   = regexp.MustCompile(`^[+-]?\d{1,20}([.,]\d{1,20})?([eE][+-]?\d{1,2})?$`)
	ambiguous = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped   = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(([ _']\d{3})+|(,\d{3}){2,}|(\.\d{3}){2,})$`)
	exponent  = regexp.MustCompile(`^[+-]?\d[.,](\d+)E\+(\d\d)$`)
)

// Integer reads a whole number: 7443, $1D13, 0x1D13, 7443.0, 7443,00 or 7 443.
// It refuses 7,000 and 7.000, which mean different things in different countries.
func Integer(text string) (int64, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n, nil
	}
	lower := strings.ToLower(text)
	for _, prefix := range []string{"$", "0x"} {
		if digits, ok := strings.CutPrefix(lower, prefix); ok {
			if n, err := strconv.ParseUint(digits, 16, 63); err == nil {
				return int64(n), nil
			}
		}
	}
	switch {
	case ambiguous.MatchString(text):
		return 0, fmt.Errorf("%q could be thousands or a decimal; write it with no separator", text)
	case lostDigits(text):
		return 0, fmt.Errorf("%q looks rounded by a spreadsheet; format the column as a number and save it again", text)
	case grouped.MatchString(text):
		return Integer(strings.NewReplacer(" ", "", "_", "", "'", "", ",", "", ".", "").Replace(text))
	case decimal.MatchString(text):
		if r, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1)); ok && r.IsInt() && r.Num().IsInt64() {
			return r.Num().Int64(), nil
		}
	}
	return 0, fmt.Errorf("%q is not a whole number", Shorten(text))
}

// lostDigits spots a spreadsheet's scientific notation with fewer digits than the number had.
func lostDigits(text string) bool {
	parts := exponent.FindStringSubmatch(text)
	if parts == nil {
		return false
	}
	power, _ := strconv.Atoi(parts[2])
	return len(parts[1]) < power
}

// Hex reads bytes such as "8004", "80 04", "$80,$04" or "0x80:0x04".
func Hex(text string) ([]byte, error) {
	var data []byte
	for _, group := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t,;:-\"", r) }) {
		digits := strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(group), "0x"), "$")
		var err error
		if data, err = hex.AppendDecode(data, []byte(digits)); errors.Is(err, hex.ErrLength) {
			return nil, fmt.Errorf("%q has an odd number of hex digits", Shorten(group))
		} else if err != nil {
			return nil, fmt.Errorf("%q is not hex", Shorten(group))
		}
	}
	return data, nil
}

// Shorten keeps a quoted piece of input to a readable length.
func Shorten(text string) string {
	const most = 40
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}
