// Package hexlog decodes and checks a file of Low Speed Link packets, written in hex with one packet a line.
package hexlog

import (
	"fmt"
	"io"
	"strings"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// Log is such a file. A # starts a comment.
type Log struct {
	Name    string
	Reader  io.Reader
	Profile *lsl.Profile
	// Complain hears of each bad line. Reading then goes on.
	Complain func(error)
}

// Tally counts a log's lines.
type Tally struct {
	// Packets includes the damaged ones.
	Packets, Damaged int
	NotHex           int
}

// each visits the packets. An error from visit says that the packet is damaged.
func (l Log) each(visit func(place string, packet []byte) error) (Tally, error) {
	var tally Tally
	lines := textfile.NewLines(l.Name, l.Reader)
	for lines.Next() {
		text, _, _ := strings.Cut(lines.Text(), "#")
		packet, err := textfile.Hex(text)
		if err != nil {
			tally.NotHex++
		} else if len(packet) > 0 {
			tally.Packets++
			if err = visit(fmt.Sprintf("%s:%d", l.Name, lines.Number()), packet); err != nil {
				tally.Damaged++
			}
		}
		if err != nil {
			l.Complain(lines.Errorf("%w", err))
		}
	}
	return tally, lines.Err()
}

// Decode writes a JSON line for each housekeeping reply and each configuration packet.
func (l Log) Decode(out io.Writer) (Tally, error) {
	return l.each(func(_ string, packet []byte) error {
		block, err := l.Profile.ParseBlock(packet)
		if err != nil {
			if command, notCommand := l.Profile.ParseCommand(packet); notCommand != nil || command.Action != lsl.Configure {
				return err
			}
			block = packet // A configuration packet has the layout of its read-back.
		}
		writeBlock(out, block)
		return nil
	})
}

// Check applies the health rules to each reply, and adds what they find to findings.
func (l Log) Check(health *lsl.Health, findings *acquire.Findings) (Tally, error) {
	return l.each(func(place string, packet []byte) error {
		block, err := l.Profile.ParseBlock(packet)
		if err == nil {
			findings.Add(health.Check(block), place)
		} else if _, notCommand := l.Profile.ParseCommand(packet); notCommand == nil {
			err = fmt.Errorf("%w; it reads as a command, and only replies are checked", err)
		}
		return err
	})
}
