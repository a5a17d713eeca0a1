package tmout

import (
	"io"
	"slices"
	"strconv"
	"strings"
)

type csvTable struct {
	w       io.Writer
	kind    string
	columns []string
	cells   []byte // Of the plain keys, each with its comma.
	row     []byte
	nested  bool
	started bool
}

// CSV writes the records of one kind as a table. A nested value takes a row for each of its items,
// and the record's plain keys are repeated on each.
func CSV(w io.Writer, kind string) Records { return &csvTable{w: w, kind: kind} }

func (c *csvTable) Begin(kind string) bool {
	c.columns, c.cells, c.nested = c.columns[:0], c.cells[:0], false
	return kind == c.kind
}

func (c *csvTable) cell(key string, cells []byte) {
	cells = append(cells, ',')
	c.columns, c.cells = append(c.columns, key), cells
}

func (c *csvTable) Number(key string, n int64) { c.cell(key, appendNumber(c.cells, n)) }
func (c *csvTable) Flag(key string, set bool)  { c.cell(key, strconv.AppendBool(c.cells, set)) }
func (c *csvTable) Text(key, text string)      { c.cell(key, append(c.cells, text...)) }
func (c *csvTable) Absent(key string)          { c.cell(key, c.cells) }

func (c *csvTable) Seconds(key string, t int64, places int) {
	c.cell(key, appendSeconds(c.cells, t, places))
}

func (c *csvTable) List(key string, values []uint16) {
	c.head("series", "index", "value")
	for i, v := range values {
		c.write(key, int64(i), int64(v))
	}
}

func (c *csvTable) Fields(_ string, names []string, values []int64) {
	c.head("name", "value")
	for i, name := range names {
		c.write(name, values[i])
	}
}

func (c *csvTable) Table(_ string, columns []string, values []int64) {
	if !c.started {
		c.head(append([]string{"index"}, columns...)...)
	}
	c.nested = true
	for i := range len(values) / len(columns) {
		c.write(strconv.Itoa(i), values[i*len(columns):][:len(columns)]...)
	}
}

func (c *csvTable) End() {
	if !c.nested {
		c.head()
		c.write("")
	}
}

func (c *csvTable) head(nested ...string) {
	if !c.started {
		_, _ = io.WriteString(c.w, strings.Join(slices.Concat(c.columns, nested), ",")+"\n")
	}
	c.started, c.nested = true, true
}

func (c *csvTable) write(label string, numbers ...int64) {
	c.row = append(c.row[:0], c.cells...)
	if label != "" {
		c.row = append(append(c.row, label...), ',')
	}
	for _, n := range numbers {
		c.row = append(appendNumber(c.row, n), ',')
	}
	c.row[len(c.row)-1] = '\n'
	_, _ = c.w.Write(c.row)
}
