package telemetry

import "example.com/egse/hsl"

const (
	partialFlag hsl.Word = 1 << 15
	parityFlag  hsl.Word = 1 << 14
	countMask            = parityFlag - 1
	notSent              = parityFlag

	eventBlocks = 3
	curveBlock  = eventBlocks
	subBlocks   = eventBlocks + 1
	cycleHead   = obtWords + 1
	// maxPattern leaves a length of $FFFF to the padding.
	maxPattern = 0xFFFE
	maxCurves  = (maxPattern - subBlocks - eventBlocks*hsl.MaxBlock) / curveWords
)

// Flags are those of a sub-block's trailer. Partial says that the HSL packet had no room for the rest.
// Parity says that events were altered in the DFEE, or with no events that the DPE could not read the block.
type Flags struct{ Partial, Parity bool }

// Cycle is the photon data of one 125 ms frame.
type Cycle struct {
	OBT       OBT
	Mode      Mode
	Singles   []hsl.Single
	Multiples []hsl.Multiple
	PSDEvents []hsl.PSDEvent // ID is the PSD science word when correlated.
	Curves    []Curve
	Flags     [3]Flags // By hsl.Kind.
	// ReducedWords is the length of an ME sub-block that cannot be decoded, because the DPE reduced it
	// by an algorithm that is not published. Only a Decoder sets it.
	ReducedWords int
}

// Size is the bytes that the cycle adds to the flow in its mode.
// The synchronisation pattern adds 8 more to one cycle in 64.
func (c *Cycle) Size() int {
	lengths := [eventBlocks]int{hsl.SE: 2 * len(c.Singles), hsl.PE: 3 * len(c.PSDEvents)}
	for _, m := range c.Multiples {
		lengths[hsl.ME] += 2*len(m.Elements) + 1
	}
	words := cycleHead + subBlocks + curveWords*len(c.sentCurves())
	for kind, length := range lengths {
		if c.Mode.sends(hsl.Kind(kind)) {
			words += min(length, hsl.MaxBlock)
		}
	}
	return 2 * words
}

func (c *Cycle) sentCurves() []Curve {
	if !c.Mode.sendsCurves() {
		return nil
	}
	return c.Curves[:min(len(c.Curves), maxCurves)]
}

func (c *Cycle) append(words []hsl.Word) []hsl.Word {
	words = append(c.OBT.append(words), 0)
	start := len(words)
	words = appendSubBlock(words, c, hsl.SE, c.Singles)
	words = appendSubBlock(words, c, hsl.ME, c.Multiples)
	words = appendSubBlock(words, c, hsl.PE, c.PSDEvents)
	curves := c.sentCurves()
	for i := range curves {
		words = curves[i].append(words)
	}
	words = append(words, hsl.Word(curveWords*len(curves)))
	words[start-1] = hsl.Word(len(words) - start)
	return words
}

func appendSubBlock[E interface{ Append([]hsl.Word) []hsl.Word }](words []hsl.Word, c *Cycle, kind hsl.Kind, events []E) []hsl.Word {
	if !c.Mode.sends(kind) {
		return append(words, notSent)
	}
	start := len(words)
	for _, e := range events {
		words = e.Append(words)
	}
	words = words[:min(len(words), start+hsl.MaxBlock)]
	trailer := hsl.Word(len(words) - start)
	if c.Flags[kind].Partial {
		trailer |= partialFlag
	}
	if c.Flags[kind].Parity {
		trailer |= parityFlag
	}
	return append(words, trailer)
}

type subBlock struct {
	body    []hsl.Word
	trailer hsl.Word
}

// cycleEnding walks back from the end of words, trailer by trailer. It finds a cycle
// if they lead to a length word that agrees with them.
func cycleEnding(words []hsl.Word) (start int, blocks [subBlocks]subBlock, ok bool) {
	end := len(words)
	for i := curveBlock; i >= 0; i-- {
		if end == 0 {
			return 0, blocks, false
		}
		end--
		trailer := words[end]
		length := int(trailer & countMask)
		valid := length <= hsl.MaxBlock
		if i == curveBlock && trailer != notSent { // Its trailer has no flags.
			length = int(trailer)
			valid = length%curveWords == 0
		}
		if !valid || length > end {
			return 0, blocks, false
		}
		blocks[i] = subBlock{words[end-length : end], trailer}
		end -= length
	}
	return end - cycleHead, blocks, end >= cycleHead && int(words[end-1]) == len(words)-end
}
