package textfile

import (
	"strings"
	"unicode"
)

// Fold reduces a name to its letters and digits, in lower case, so that spellings compare equal.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Suggest returns "; did you mean X?" for the known name nearest to a mistyped one, or "".
func Suggest(typed string, known []string) string {
	typed = Fold(Shorten(typed))
	best, least := "", len(typed)/3+2
	for _, name := range known {
		if d := editDistance(typed, Fold(name)); d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			change := diagonal
			if a[i] != b[j] {
				change++
			}
			diagonal, row[j+1] = row[j+1], min(change, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
