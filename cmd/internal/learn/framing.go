package learn

import (
	"encoding/binary"
	"math"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

const (
	copies     = hsl.BlockOverhead / 2 // Of each marker.
	countMask  = 1<<14 - 1             // An EOB's word count.
	mostBlocks = int(hsl.SP) + lsl.Detectors
	// blur is how many marker words may equal the fill beside them, and so hide where it begins or ends.
	blur = 3 * copies
)

// packet is a stretch of words with a packet's structure, whatever its markers are.
type packet struct {
	start, used, length int // In words.
	sobs                []uint16
}

// framing is one way to read the capture as words, and the packets that it shows.
type framing struct {
	skip      int // Bytes before the first word.
	byteOrder string
	words     []uint16
	length    int
	packets   []packet // In order. Each has that length, and touches another.
}

// framings tries both byte orders from both the first and the second byte.
func framings(capture []byte) (all []framing) {
	for skip := range min(2, len(capture)) {
		all = append(all, frame(capture, skip, "big", binary.BigEndian), frame(capture, skip, "little", binary.LittleEndian))
	}
	return all
}

func frame(capture []byte, skip int, name string, order binary.ByteOrder) framing {
	f := framing{skip: skip, byteOrder: name, words: make([]uint16, (len(capture)-skip)/2)}
	for i := range f.words {
		f.words[i] = order.Uint16(capture[skip+2*i:])
	}
	for length, packets := range f.candidates() {
		packets = touching(packets)
		if covered := length * len(packets); covered > f.covered() || covered == f.covered() && length < f.length {
			f.length, f.packets = length, packets
		}
	}
	return f
}

func (f *framing) covered() int { return f.length * len(f.packets) }

// candidates takes each triple for an EOT, and keeps, by length, those that a chain of blocks bears out.
func (f *framing) candidates() map[int][]packet {
	found := map[int][]packet{}
	before := 0 // Where the last run of equal words began.
	for run, end := 0, 0; run < len(f.words); before, run = run, end {
		for end < len(f.words) && f.words[end] == f.words[run] {
			end++
		}
		for eot := max(run, end-copies-blur); eot+copies <= end; eot++ {
			fill := run
			if eot == run {
				fill = before
			}
			for lastEOBEnd := fill; lastEOBEnd <= min(fill+blur, eot-1); lastEOBEnd++ {
				f.consider(found, lastEOBEnd, eot)
			}
			f.consider(found, eot, eot) // A full packet has no fill.
		}
	}
	return found
}

// consider walks back by word counts from the last EOB, and must land just where the EOT says that the packet starts.
func (f *framing) consider(found map[int][]packet, end, eot int) {
	p := packet{used: int(f.words[eot])}
	p.start = end - p.used
	if p.length = eot + copies - p.start; p.start < 0 || p.used < hsl.BlockOverhead || p.length > math.MaxUint16 {
		return
	}
	sobs := make([]uint16, 0, mostBlocks)
	for end > p.start {
		if end-p.start < hsl.BlockOverhead || len(sobs) == mostBlocks || !f.tripleAt(end-copies) {
			return
		}
		count := int(f.words[end-1] & countMask)
		end -= count + hsl.BlockOverhead
		if count > hsl.MaxBlock || end < p.start || !f.tripleAt(end) || slices.Contains(sobs, f.words[end]) {
			return
		}
		sobs = append(sobs, f.words[end])
	}
	p.sobs = slices.Clone(sobs)
	slices.Reverse(p.sobs)
	found[p.length] = append(found[p.length], p)
}

// tripleAt takes no vote: read one byte out of step, every marker still has two equal copies.
func (f *framing) tripleAt(i int) bool {
	return f.words[i] == f.words[i+1] && f.words[i+1] == f.words[i+2]
}

// touching keeps the packets that abut another. A chance likeness inside a real packet does not.
func touching(packets []packet) (kept []packet) {
	starts := make(map[int]bool, len(packets))
	for _, p := range packets {
		starts[p.start] = true
	}
	free := 0
	for _, p := range packets {
		if p.start >= free && (starts[p.start-p.length] || starts[p.start+p.length]) {
			kept, free = append(kept, p), p.start+p.length
		}
	}
	return kept
}
