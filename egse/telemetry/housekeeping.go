package telemetry

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

const (
	secondsPerSet    = 8
	secondsPerPacket = 2
	// clockPacket is the last of a set. It holds HK $0B of all eight seconds.
	clockPacket = secondsPerSet / secondsPerPacket
)

// record is the layout of one second in a housekeeping packet: its OBT, then the replies first to last.
type record struct {
	first, last lsl.BlockID
	perPacket   int
}

var (
	counterRecord = record{lsl.StatusBlock, lsl.ClockBlock - 1, secondsPerPacket}
	clockRecord   = record{lsl.ClockBlock, lsl.ClockBlock, secondsPerSet}
)

// append leaves zeros in the place of a missing reply.
func (r record) append(data []byte, obt OBT, replies []lsl.Block) []byte {
	data = appendBytes(data, obt.append(make([]hsl.Word, 0, obtWords)))
	for id := r.first; id <= r.last; id++ {
		if i := slices.IndexFunc(replies, func(b lsl.Block) bool { return len(b) == id.Length() && b.ID() == id }); i >= 0 {
			data = append(data, replies[i]...)
		} else {
			data = append(data, make([]byte, id.Length())...)
		}
	}
	return data
}

func (d *Decoder) readHousekeeping(index int, data []byte) {
	r := counterRecord
	if index == clockPacket {
		r = clockRecord
	}
	for range r.perPacket {
		obt := obtAt(appendWords(make([]hsl.Word, 0, obtWords), data[:obtSize]))
		data = data[obtSize:]
		for id := r.first; id <= r.last; id++ {
			d.readReply(obt, id, data[:id.Length():id.Length()])
			data = data[id.Length():]
		}
	}
}

func (d *Decoder) readReply(obt OBT, id lsl.BlockID, reply []byte) {
	if slices.Max(reply) == 0 {
		return
	}
	// The acknowledge byte belongs to a bench's profile, which a file does not name.
	var profile lsl.Profile
	profile.Reply.Acknowledge = reply[0]
	if err := profile.CheckReply(reply, byte(id), id.Length()); err != nil {
		d.failInPacket("HK %v of OBT $%012X: %w", id, obt, err)
		return
	}
	d.totals.Replies++
	if d.handler.OnHousekeeping != nil {
		d.handler.OnHousekeeping(obt, reply)
	}
}
