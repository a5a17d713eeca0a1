package telemetry

import (
	"slices"

	"example.com/egse/hsl"
)

const (
	markerWords = 4
	padWord     = 0xFFFF
	maxCycle    = cycleHead + maxPattern

	// While searching, a cycle must be followed by an OBT that is a whole number of frames later.
	// The limits leave chance about one time in 2³⁰ to pass.
	frameJitter  = 1 << 8 // 15 µs.
	maxFrameStep = 512
)

type marker = [markerWords]hsl.Word

var (
	plainSync   = marker{0x7670, 0xD48B, 0x7670, 0xD48B}
	reducedSync = marker{0x7670, 0xD48C, 0x7670, 0xD48C}
	// padding is assumed. It stands where a cycle would, and runs on to the end of a packet.
	padding = marker{padWord, padWord, padWord, padWord}
)

// meFormat is what the last synchronisation pattern said of the ME sub-blocks.
type meFormat uint8

const (
	unknownFormat meFormat = iota
	plainFormat
	reducedFormat
)

// photonFlow cuts the words of one photon APID into cycles.
type photonFlow struct {
	decoder *Decoder
	mode    Mode
	format  meFormat
	words   []hsl.Word // They always end where a packet does.
	locked  bool       // The words start with a cycle or a marker.
	tried   int        // While not locked: no cycle ends before this word.
	last    OBT        // Of the latest cycle, if there was one.
	hasLast bool
}

func (f *photonFlow) add(data []byte) {
	buffer := appendWords(f.words, data)
	f.words = buffer
	for f.locked && f.step() || !f.locked && f.search() {
	}
	if len(f.words) < len(buffer) {
		f.words = append(buffer[:0], f.words...)
	}
}

func (f *photonFlow) interrupt() {
	// Nothing follows to vouch for a cycle in the last words, but the cycle before the loss can.
	for end := f.tried; !f.locked && f.hasLast && end <= len(f.words); end++ {
		if start, _, ok := cycleEnding(f.words[:end]); ok {
			if obt := obtAt(f.words[start:]); obt > f.last && obt-f.last < 3600*Second && (obt-f.last)%Frame == 0 {
				f.lockAt(start)
				f.step()
				break
			}
		}
	}
	f.decoder.skip(len(f.words))
	f.words, f.locked, f.tried = f.words[:0], false, 0
}

// step reads one marker or cycle. It is false if it needs more words, or has lost the lock.
func (f *photonFlow) step() bool {
	if len(f.words) < markerWords {
		return false
	}
	length := markerWords
	switch marker(f.words) {
	case plainSync:
		f.format = plainFormat
	case reducedSync:
		f.format = reducedFormat
	case padding:
		length += (len(f.words) - markerWords) % dataWords
		if slices.Min(f.words[:length]) != padWord {
			f.decoder.failInPacket("its padding holds data")
			f.unlock()
			return false
		}
	default:
		if length = cycleHead + int(f.words[obtWords]); length > len(f.words) {
			return false
		}
		obt := obtAt(f.words)
		start, blocks, ok := cycleEnding(f.words[:length])
		if !ok || start != 0 {
			f.decoder.failInPacket("the sub-blocks of the cycle at OBT $%012X do not add up to its %d words", obt, length-cycleHead)
			f.unlock()
			return false
		}
		f.last, f.hasLast = obt, true
		f.readCycle(obt, &blocks)
	}
	f.words = f.words[length:]
	return true
}

// unlock drops a word, so that the search cannot come back to the same place.
func (f *photonFlow) unlock() {
	f.decoder.skip(1)
	f.words, f.locked, f.tried = f.words[1:], false, 0
}

func (f *photonFlow) lockAt(start int) {
	f.decoder.skip(start)
	f.words, f.locked = f.words[start:], true
}

// search looks for a cycle by its end, since that needs no wait on a length word that may be false.
func (f *photonFlow) search() bool {
	for ; f.tried+markerWords <= len(f.words); f.tried++ {
		next := marker(f.words[f.tried:])
		isSync := next == plainSync || next == reducedSync
		start, _, ok := cycleEnding(f.words[:f.tried])
		if ok && (isSync || next == padding || framesApart(obtAt(f.words[start:]), obtAt(next[:]))) {
			f.lockAt(start)
			return true
		}
		if isSync {
			f.lockAt(f.tried)
			return true
		}
	}
	if stale := f.tried - maxCycle; stale > maxCycle {
		f.decoder.skip(stale)
		f.words, f.tried = f.words[stale:], maxCycle
	}
	return false
}

func framesApart(earlier, later OBT) bool {
	step := later - earlier + frameJitter
	return step >= Frame && step/Frame <= maxFrameStep && step%Frame <= 2*frameJitter
}
