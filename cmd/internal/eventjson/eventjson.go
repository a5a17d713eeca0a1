// Package eventjson writes the events of HSL packets as JSON lines.
package eventjson

import (
	"strconv"

	"example.com/egse/hsl"
)

type line []byte

func number[T ~int | ~int64 | ~uint8 | ~uint16](l line, before string, n T) line {
	return strconv.AppendInt(append(l, before...), int64(n), 10)
}

func (l line) begin(frame int, kind hsl.Kind) line {
	return append(append(append(number(l, `{"frame": `, frame), `, "kind": "`...), kind.String()...), '"')
}

// Append adds one line for each event and each spectrum that is not empty. With timing,
// a PE also gets "dt": the clocks from its AFEE tag to its PSD tag.
func Append(dst []byte, frame int, p *hsl.Packet, timing bool) []byte {
	l := line(dst)
	for _, e := range p.Singles {
		l = number(l.begin(frame, hsl.SE), `, "time": `, e.Time)
		l = append(number(number(l, `, "detector": `, e.Detector), `, "word": `, e.Energy), "}\n"...)
	}
	for _, m := range p.Multiples {
		l = append(number(l.begin(frame, hsl.ME), `, "time": `, m.Time), `, "elements": [`...)
		for i, e := range m.Elements {
			if i > 0 {
				l = append(l, ", "...)
			}
			l = append(number(number(number(l, `{"detector": `, e.Detector), `, "dt": `, e.DT), `, "word": `, e.Word), '}')
		}
		l = append(l, "]}\n"...)
	}
	for _, e := range p.PSDEvents {
		l = number(l.begin(frame, hsl.PE), `, "time": `, e.Time)
		l = number(number(number(l, `, "detector": `, e.Detector), `, "word": `, e.Energy), `, "psd": `, e.ID)
		if timing {
			l = number(l, `, "dt": `, e.ID.Timing())
		}
		l = append(l, "}\n"...)
	}
	for _, s := range p.Spectra {
		if len(s.Energies) == 0 {
			continue
		}
		l = number(number(l.begin(frame, hsl.SP), `, "detector": `, s.Detector), `, "words": [`, s.Energies[0])
		for _, w := range s.Energies[1:] {
			l = number(l, ", ", w)
		}
		l = append(l, "]}\n"...)
	}
	return l
}
