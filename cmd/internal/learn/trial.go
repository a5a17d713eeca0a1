package learn

import (
	"bytes"
	"fmt"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Trial is how the capture decodes with the profile that was learnt from it.
type Trial struct {
	First       int // The byte at which the first whole packet starts.
	Decoded     int
	Damaged     int
	Idle        int    // Transfers in which the unit sent nothing.
	FirstDamage string // Its place and cause.
}

// passed allows a damaged packet in five. A wrong marker spoils nearly all of them.
func (t *Trial) passed() bool { return t.Decoded >= 4*t.Damaged && t.Decoded > 0 }

func (t *Trial) damage(at int, cause string) {
	if t.Damaged++; t.Damaged == 1 {
		t.FirstDamage = fmt.Sprintf("the packet at byte %d: %s", at, cause)
	}
}

// try decodes every whole packet, those that the search passed over too, and falls back into step after lost words.
func try(capture []byte, f *framing, profile *lsl.Profile) Trial {
	decoder, size := hsl.NewDecoder(profile), 2*f.length
	t := Trial{First: (f.skip + 2*f.packets[0].start) % size}
	at := t.First
	decodeUpTo := func(end int) {
		for ; at+size <= end; at += size {
			raw := capture[at : at+size]
			switch p, err := decoder.Decode(raw); {
			case isIdle(raw):
				t.Idle++
			case err != nil:
				t.damage(at, err.Error())
			case p.StrayFill > 0:
				t.damage(at, fmt.Sprintf("%d words between the last EOB and the EOT are not fill", p.StrayFill))
			default:
				t.Decoded++
			}
		}
	}
	for _, p := range f.packets {
		start := f.skip + 2*p.start
		if decodeUpTo(start); at != start {
			t.damage(at, fmt.Sprintf("the next one starts after %d bytes, not %d", start-at, size))
			at = start
		}
	}
	decodeUpTo(len(capture))
	return t
}

// isIdle tells whether one word repeats throughout. It needs at least two bytes.
func isIdle(raw []byte) bool { return bytes.Equal(raw[2:], raw[:len(raw)-2]) }
