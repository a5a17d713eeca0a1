package tmout

import (
	"io"
	"slices"
	"strconv"
)

type jsonLines struct {
	w    io.Writer
	line []byte
}

// JSON writes each record as one line.
func JSON(w io.Writer) Records { return &jsonLines{w: w} }

func (j *jsonLines) Begin(kind string) bool {
	j.line = append(j.line[:0], '{')
	j.Text("kind", kind)
	return true
}

func (j *jsonLines) separate() {
	if last := j.line[len(j.line)-1]; last != '{' && last != '[' {
		j.line = append(j.line, ", "...)
	}
}

func (j *jsonLines) key(key string) []byte {
	j.separate()
	return append(append(append(j.line, '"'), key...), `": `...)
}

func (j *jsonLines) Number(key string, n int64) { j.line = appendNumber(j.key(key), n) }
func (j *jsonLines) Flag(key string, set bool)  { j.line = strconv.AppendBool(j.key(key), set) }
func (j *jsonLines) Absent(key string)          { j.line = append(j.key(key), "null"...) }
func (j *jsonLines) Text(key, text string) {
	j.line = append(append(append(j.key(key), '"'), text...), '"')
}

func (j *jsonLines) Seconds(key string, t int64, places int) {
	j.line = appendSeconds(j.key(key), t, places)
}

func (j *jsonLines) List(key string, values []uint16) {
	j.line = append(j.key(key), '[')
	for _, v := range values {
		j.separate()
		j.line = appendNumber(j.line, int64(v))
	}
	j.line = append(j.line, ']')
}

func (j *jsonLines) Fields(key string, names []string, values []int64) {
	j.line = j.key(key)
	j.object(names, values)
}

func (j *jsonLines) Table(key string, columns []string, values []int64) {
	j.line = append(j.key(key), '[')
	for row := range slices.Chunk(values, len(columns)) {
		j.separate()
		j.object(columns, row)
	}
	j.line = append(j.line, ']')
}

func (j *jsonLines) object(names []string, values []int64) {
	j.line = append(j.line, '{')
	for i, name := range names {
		j.Number(name, values[i])
	}
	j.line = append(j.line, '}')
}

func (j *jsonLines) End() {
	j.line = append(j.line, "}\n"...)
	_, _ = j.w.Write(j.line)
}
