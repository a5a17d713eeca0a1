package stimulus

import (
	"fmt"
	"io"
	"time"

	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

const (
	// maxUnsorted is the most rows of a pulse list that is not in order of time.
	// A list in order is streamed, and has no limit.
	maxUnsorted = 1_000_000
	// maxPerFrame is the most pulses in one frame of a pulse list.
	maxPerFrame = 500_000
)

// List is a pulse list that has been checked from end to end. It is a [Source].
type List struct {
	Source
	// Pulses is the number of rows, and Last the time of the latest.
	Pulses int
	Last   time.Duration
	// Busiest is the most pulses in one frame.
	Busiest int
}

// ReadList checks a whole CSV pulse list, so that a bad row is found before anything is sent.
// The list reads r again as it plays. Errors call the file name.
//
// The columns are time_ns, source, channel, width_ns, word and, if wanted, word_delay_ns.
func ReadList(name string, r io.ReadSeeker) (*List, error) {
	list, unsortedAt := &List{}, 0
	rows := newRows(name, r)
	perFrame := map[time.Duration]int{}
	for {
		row, ok, err := rows.next()
		if err != nil {
			return nil, err
		} else if !ok {
			break
		}
		if row.at < list.Last && unsortedAt == 0 {
			unsortedAt = rows.lines.Number()
		}
		list.Pulses, list.Last = list.Pulses+1, max(list.Last, row.at)
		if list.Pulses > maxUnsorted {
			if unsortedAt != 0 {
				return nil, textfile.Errorf(name, unsortedAt, "this row is earlier than the one above; a list of more than %d rows must be sorted by time", maxUnsorted)
			}
			if perFrame[row.at/lsl.FramePeriod] == 0 {
				clear(perFrame) // The list is in order, so earlier frames are finished.
			}
		}
		perFrame[row.at/lsl.FramePeriod]++
		if list.Busiest = max(list.Busiest, perFrame[row.at/lsl.FramePeriod]); list.Busiest > maxPerFrame {
			return nil, rows.lines.Errorf("more than %d pulses fall in one 125 ms frame; are the times in nanoseconds?", maxPerFrame)
		}
	}
	if _, err := r.Seek(0, io.SeekStart); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	rows = newRows(name, r)
	if unsortedAt == 0 {
		list.Source = &framer{read: rows.next}
		return list, nil
	}
	all := make([]timed, 0, list.Pulses)
	for {
		row, ok, err := rows.next()
		if !ok {
			list.Source = playInOrder(all)
			return list, err
		}
		all = append(all, row)
	}
}
