// Package tmout shows decoded telemetry of any format: as JSON lines, as CSV, as a summary and as an HTML page.
package tmout

import "strconv"

// Records takes records key by key, between Begin and End. All records of a kind have the same keys,
// and their nested values, of one sort, come last. Keys and texts are names that need no escaping.
// Write errors are left for the underlying writer to keep, as a [bufio.Writer] does.
type Records interface {
	// Begin is false if records of this kind are not wanted. Nothing more is then said of this one.
	Begin(kind string) bool
	Number(key string, n int64)
	// Seconds is a time with so many binary places. It is written with 7 decimals, which tell 20 places apart.
	Seconds(key string, t int64, places int)
	Flag(key string, set bool)
	Text(key, text string)
	Absent(key string)

	// List nests a row of numbers.
	List(key string, values []uint16)
	// Fields nests numbers that each have a name.
	Fields(key string, names []string, values []int64)
	// Table nests rows of named columns. The values run row by row.
	Table(key string, columns []string, values []int64)
	End()
}

func appendNumber(b []byte, n int64) []byte { return strconv.AppendInt(b, n, 10) }

func appendSeconds(b []byte, t int64, places int) []byte {
	const scale = 10_000_000
	if t < 0 {
		b, t = append(b, '-'), -t
	}
	b = appendNumber(b, t>>places)
	point := len(b)
	b = appendNumber(b, scale+(t&(1<<places-1)*scale+1<<places/2)>>places)
	b[point] = '.' // In place of the 1 that kept the leading zeros.
	return b
}

// Options say what to make of a file.
type Options struct {
	Records Records // Nil for none.
	Charts  bool
	OnError func(error)
}
