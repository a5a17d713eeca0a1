package textfile

import (
	"encoding/csv"
	"strings"
)

// Separator guesses a table's separator: whichever of tab, semicolon, bar and comma is in most rows, in that order on a tie.
func Separator(rows string) rune {
	best, most := ',', 0
	for _, candidate := range "\t;|," {
		n := 0
		for row := range strings.Lines(rows) {
			if row = strings.TrimSpace(row); strings.ContainsRune(row, candidate) && !strings.HasPrefix(row, "#") {
				n++
			}
		}
		if n > most {
			best, most = candidate, n
		}
	}
	return best
}

// Cells splits one row and trims its cells. Trailing empty cells go, so an empty row
// or a comment has none.
func Cells(row string, separator rune) ([]string, error) {
	if strings.HasPrefix(strings.TrimSpace(row), "#") {
		return nil, nil
	}
	cells := strings.Split(row, string(separator))
	if strings.Contains(row, `"`) {
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(row, " ")))
		reader.Comma = separator
		reader.TrimLeadingSpace = separator != '\t'
		var err error
		if cells, err = reader.Read(); err != nil {
			return nil, errQuotes
		}
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}
