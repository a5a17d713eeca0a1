package recording

import (
	"errors"
	"io"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
)

// Mark is a place in a recording, between two entries. The zero value is its start.
type Mark struct {
	Frame   hw.Frame
	offset  int64
	packets int
	tag     hw.Tag // Of the last exchange before it.
}

// Rests finds, in each of the wanted frames, the places at which the harness had nothing under way. The first is
// just after the reply to its latest command, and there is one more after each request for the 8 Hz clock that follows.
// Specs begin at such places, since each ends with a safing, or does nothing but start the clock.
func Rests(file io.Reader, wanted map[hw.Frame]bool) (map[hw.Frame][]Mark, error) {
	r := newReader(file)
	rests := map[hw.Frame][]Mark{}
	var latest hw.Tag
	for resting := false; ; {
		e, err := r.next()
		if errors.Is(err, io.EOF) {
			return rests, nil
		} else if err != nil {
			return rests, err
		}
		wasResting := resting
		resting = false
		switch message := decodeMessage(e).(type) {
		case boxproto.Reply:
			resting = message.Tag == latest && rests[e.frame] == nil
		case boxproto.Request:
			switch request := message.Request.(type) {
			case hw.Exchange:
				latest = request.Tag
			case hw.Clock:
				resting = wasResting
			}
		}
		if resting && wanted[e.frame] {
			rests[e.frame] = append(rests[e.frame], Mark{Frame: e.frame, offset: r.offset, packets: r.packets, tag: latest})
		}
	}
}

// decodeMessage gives nil for the entries that are the recording's own, and no message of the box protocol.
func decodeMessage(e entry) boxproto.Message {
	switch e.kind {
	case pulsesType, seededType, tickType, transferType, switchedType, recoveredType, errorType, refusedType:
		return nil
	}
	return boxproto.Decode(e.kind, e.payload)
}
