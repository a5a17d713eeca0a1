package stimulus

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

type column int

const (
	timeColumn column = iota
	sourceColumn
	channelColumn
	widthColumn
	wordColumn
	delayColumn
	columns
)

var columnNames = [columns]string{"time_ns", "source", "channel", "width_ns", "word", "word_delay_ns"}

const (
	wantedHeader = "time_ns,source,channel,width_ns,word"
	maxTitleRows = 20
)

// rows reads a pulse list's rows.
type rows struct {
	name      string
	lines     *textfile.Lines
	separator rune
	header    []string
	index     [columns]int // Of each column in a row, or -1.
}

func newRows(name string, r io.Reader) *rows {
	return &rows{name: name, lines: textfile.NewLines(name, r)}
}

func (r *rows) next() (row timed, ok bool, err error) {
	if r.header == nil {
		if err := r.findHeader(); err != nil {
			return row, false, err
		}
	}
	for r.lines.Next() {
		cells, err := textfile.Cells(r.lines.Text(), r.separator)
		if err == nil && (len(cells) == 0 || slices.Equal(cells, r.header)) {
			continue
		}
		if err == nil {
			row, err = r.parse(cells)
		}
		// With no word, the row's last separator is all that shows that it was not cut short.
		if err == nil && row.pulse.Line.CarriesWords() && strings.Count(r.lines.Text(), string(r.separator)) < r.index[wordColumn] {
			err = fmt.Errorf("the row ends before its word; for a pulse with none, end it with %q", r.separator)
		}
		if err != nil {
			return row, false, r.lines.Errorf("%w", err)
		}
		return row, true, nil
	}
	return row, false, r.lines.Err()
}

func (r *rows) findHeader() error {
	for r.lines.Number() < maxTitleRows && r.lines.Next() {
		r.separator = textfile.Separator(r.lines.Text())
		cells, _ := textfile.Cells(r.lines.Text(), r.separator) // A title may hold anything.
		for c, name := range columnNames {
			r.index[c] = slices.IndexFunc(cells, func(cell string) bool { return textfile.Fold(cell) == textfile.Fold(name) })
		}
		if r.index[timeColumn] >= 0 || r.index[sourceColumn] >= 0 && len(cells) > 2 {
			r.header = cells
			return r.checkHeader()
		}
		if slices.ContainsFunc(cells, isSource) && len(cells) > 3 {
			return r.lines.Errorf("a pulse comes before the header row; start the file with %s", wantedHeader)
		}
	}
	if err := r.lines.Err(); err != nil {
		return err
	}
	return textfile.Errorf(r.name, 1, "there is no header row; start the file with %s", wantedHeader)
}

func isSource(cell string) bool {
	return slices.Contains([]string{"afee", "sat", "psd", "acs"}, strings.ToLower(cell))
}

// checkHeader lets other columns pass, unless they look like one of ours misspelt or repeated.
func (r *rows) checkHeader() error {
	for i, cell := range r.header {
		hint := textfile.Suggest(cell, columnNames[:])
		if !slices.Contains(r.index[:], i) && cell != "" && (hint != "" || strings.Contains(textfile.Fold(cell), "delay")) {
			return r.lines.Errorf("column %q is unknown or repeated%s", cell, hint)
		}
	}
	for c := range delayColumn {
		if r.index[c] < 0 {
			return r.lines.Errorf("the header lacks the column %s; it needs %s", columnNames[c], wantedHeader)
		}
	}
	return nil
}

// record is one row. It keeps the first error, so that a row reads as a list of fields.
type record struct {
	cells [columns]string
	err   error
}

func (r *record) number(c column, least, most int64) int64 {
	n, err := textfile.Integer(r.cells[c])
	switch {
	case r.cells[c] == "":
		r.fail(fmt.Errorf("%s is empty", columnNames[c]))
	case err != nil:
		r.fail(fmt.Errorf("%s: %w", columnNames[c], err))
	case n < least || n > most:
		r.fail(fmt.Errorf("%s is %d; it must be %d to %d", columnNames[c], n, least, most))
	}
	return n
}

func (r *record) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *rows) parse(cells []string) (timed, error) {
	if len(cells) > len(r.header) {
		return timed{}, fmt.Errorf("the row has %d cells, but the header has %d", len(cells), len(r.header))
	}
	var rec record
	for c, i := range r.index {
		if i >= 0 && i < len(cells) {
			rec.cells[c] = cells[i]
		}
	}
	const longest = 366 * 24 * time.Hour
	row := timed{at: time.Duration(rec.number(timeColumn, 0, int64(longest)))}
	p := &row.pulse
	p.Line = rec.line()
	p.Width = Nanos(rec.number(widthColumn, 1, int64(MaxWidth)))
	if p.HasWord = rec.cells[wordColumn] != ""; p.HasWord {
		p.Word = hsl.Word(rec.number(wordColumn, 0, math.MaxUint16))
		if !p.Line.CarriesWords() {
			rec.fail(errors.New("only afee and psd pulses have a word; leave it empty"))
		}
	}
	if rec.cells[delayColumn] != "" {
		p.WordDelay = Nanos(rec.number(delayColumn, 0, int64(MaxWidth)))
	}
	return row, rec.err
}

func (r *record) line() Line {
	source := strings.ToLower(r.cells[sourceColumn])
	switch source {
	case "afee":
		return Afee(lsl.Detector(r.number(channelColumn, 0, lsl.Detectors-1)))
	case "sat":
		return Sat(lsl.Detector(r.number(channelColumn, 0, lsl.Detectors-1)))
	case "psd", "acs":
		if r.cells[channelColumn] != "" {
			r.number(channelColumn, 0, int64(hsl.PSD)) // There is one such line, so a channel is only a remark.
		}
		if source == "psd" {
			return PSD
		}
	default:
		r.fail(fmt.Errorf("source is %q; it must be afee, sat, psd or acs", textfile.Shorten(r.cells[sourceColumn])))
	}
	return ACS
}
