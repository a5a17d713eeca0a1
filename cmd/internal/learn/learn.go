// Package learn works out a unit's HSL format from a raw capture. It relies only on the structure that
// the manual gives: markers come three times, an EOB counts its block's words, and the EOT counts the packet's.
package learn

import (
	"fmt"
	"io"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// MaxBytes is the most that is read of a capture: 32 packets of the greatest length.
const MaxBytes = 4 << 20

// Refusal says why a capture shows no format.
type Refusal struct{ Cause string }

func (r *Refusal) Error() string { return r.Cause }

func refuse(format string, args ...any) error { return &Refusal{fmt.Sprintf(format, args...)} }

// Finding is what the capture tells of one key of the profile's [hsl] table.
type Finding struct {
	Key   string
	Told  bool
	Basis string // What the value rests on, or why the capture cannot tell it.
}

func told(format string, args ...any) Finding {
	return Finding{Told: true, Basis: fmt.Sprintf(format, args...)}
}

func untold(format string, args ...any) Finding { return Finding{Basis: fmt.Sprintf(format, args...)} }

// Result is what was learnt.
type Result struct {
	// Profile is the base profile, with all that the capture told.
	Profile  *lsl.Profile
	Length   int // Of a packet, in words.
	Findings []Finding
	Trial    Trial
	Bytes    int  // That were read.
	More     bool // The capture goes on past them.
}

// Untold lists the keys that the capture cannot tell.
func (r *Result) Untold() (keys []string) {
	for _, f := range r.Findings {
		if !f.Told {
			keys = append(keys, f.Key)
		}
	}
	return keys
}

// From learns from the first [MaxBytes] of a capture. Its error is a [*Refusal], or the reader's.
func From(capture io.Reader, base *lsl.Profile) (*Result, error) {
	raw, err := io.ReadAll(io.LimitReader(capture, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	profile := *base
	r := &Result{Profile: &profile, Bytes: min(len(raw), MaxBytes), More: len(raw) > MaxBytes}
	raw = raw[:r.Bytes]
	if least := 2 * 2 * hsl.MinLength; len(raw) < least {
		return nil, refuse("the capture is too short: it has %d bytes, and two of the shortest packets take %d",
			len(raw), least)
	}
	if isIdle(raw) {
		return nil, refuse("the line is idle: %s only repeat $%02X%02X; "+
			"check the High Speed Link (HSL) cable, and that the unit was in OPER", r.extent(), raw[0], raw[1])
	}
	all := framings(raw)
	best := slices.MaxFunc(all, func(a, b framing) int { return a.covered() - b.covered() })
	if len(best.packets) == 0 {
		return nil, r.explainNoPackets(all)
	}
	r.Length = best.length
	if err := r.readFormat(&best, all); err != nil {
		return nil, err
	}
	// An open byte order leaves the base's in the profile, but the packets were found in this one.
	asFound := profile
	asFound.HSL.ByteOrder = best.byteOrder
	r.Trial = try(raw, &best, &asFound)
	profile.HSL.Confirmed = r.Untold() == nil && r.Trial.passed()
	return r, nil
}

func (r *Result) readFormat(best *framing, all []framing) error {
	format := &r.Profile.HSL
	note := func(key string, f Finding) bool {
		f.Key = key
		r.Findings = append(r.Findings, f)
		return f.Told
	}
	if word, f := eventMarker(best.packets, hsl.SE); note("se", f) {
		format.SE = word
	}
	if word, f := eventMarker(best.packets, hsl.ME); note("me", f) {
		format.ME = word
	}
	if word, f := eventMarker(best.packets, hsl.PE); note("pe", f) {
		format.PE = word
	}
	if word, f := spectrumBase(best.packets); note("sp", f) {
		format.SP = word
	}
	if word, f := fillWord(best); note("fill", f) {
		format.Fill = word
	}
	if note("byte_order", byteOrder(best, all)) {
		format.ByteOrder = best.byteOrder
	}
	return separate([]sobKey{
		{&format.SE, 1, &r.Findings[hsl.SE]}, {&format.ME, 1, &r.Findings[hsl.ME]},
		{&format.PE, 1, &r.Findings[hsl.PE]}, {&format.SP, lsl.Detectors, &r.Findings[hsl.SP]},
	})
}

func (r *Result) extent() string {
	if r.More {
		return fmt.Sprintf("the first %d bytes", r.Bytes)
	}
	return fmt.Sprintf("the %d bytes", r.Bytes)
}

// explainNoPackets tells noise from a capture that has markers, but not enough packets.
func (r *Result) explainNoPackets(all []framing) error {
	const twoBlocks = 4 // Markers. Random bytes hardly ever hold even one.
	for _, f := range all {
		markers := 0
		for i := 1; i+copies <= len(f.words); i++ {
			if f.words[i-1] != f.words[i] && f.tripleAt(i) {
				markers++
			}
		}
		if markers >= twoBlocks {
			return refuse("%s hold triple words, but no two whole packets in a row: the capture is too short, too damaged, "+
				"or not clocked for HslXferLength words a frame", r.extent())
		}
	}
	return refuse("%s hold no chain of triple markers: they are noise, no HSL capture, or a small part of one packet",
		r.extent())
}
