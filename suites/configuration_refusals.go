package suites

import (
	"errors"
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// The manual says that commands are verified, but not what becomes of one that fails. So all of this is assumed.
func refusalSpecs() {
	It("refuses a wrong checksum, and changes nothing", Verifies("LSL-02"),
		refusing(spoiling{wrongChecksums, lsl.ErrChecksum, "checksum-checked"}))
	It("refuses a wrong length, and changes nothing", Verifies("LSL-02"),
		refusing(spoiling{wrongLengths, lsl.ErrLength, "length-checked"}))
	It("refuses an unknown id or code, and changes nothing", Verifies("LSL-02"),
		refusing(spoiling{unknownHeaders, lsl.ErrUnknown, "header-checked"}))

	It("refuses each id around the valid ones", Verifies("LSL-02"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		held, offered := marked(0), marked(1)
		hold(dfee, held)
		commands := []lsl.Command{request(lsl.StatusBlock), cfg(1, offered), cfg(2, offered), cfg(3, offered)}
		if dfee.Profile().ModeCommands == (lsl.ModeCommands{}) {
			commands = append(commands, enter(lsl.Oper))
		}
		offerOtherIDs(dfee, commands...)
		modeMeasurement(dfee.Summary(), lsl.Conf).Assuming("header-checked", "mode").To(Equal(lsl.Conf))
		Differences("parameters changed", held, dfee.ReadBack()).Assuming("header-checked").To(BeZero())
	}))
}

// offerOtherIDs sends commands with the ids next to the valid ones, and with those that differ from a valid one in a bit.
// It leaves the first byte alone, since another letter may be a command that the profile does not know.
func offerOtherIDs(dfee *DFEE, commands ...lsl.Command) {
	for _, command := range commands {
		dfee.Step("sending %v with other ids", command)
		good, ids := dfee.Encode(command), []byte{0, 0xFF}
		for bit := range 8 {
			ids = append(ids, good[1]^1<<bit)
		}
		// These fill the gap from the last valid id to the next power of two.
		firstGap, gapEnd := byte(4), byte(8)
		switch command.Action {
		case lsl.Request:
			firstGap, gapEnd = byte(lsl.LastBlock)+1, 32
		case lsl.Dump:
			firstGap, gapEnd = lsl.MaxMemory+1, 32
		default:
		}
		for id := firstGap; id <= gapEnd; id++ {
			ids = append(ids, id)
		}
		slices.Sort(ids)

		var spoilt [][]byte
		for _, id := range slices.Compact(ids) {
			bad := dfee.Profile().Seal(slices.Concat([]byte{good[0], id}, good[2:len(good)-1]))
			if _, err := dfee.Profile().ParseCommand(bad); errors.Is(err, lsl.ErrUnknown) {
				spoilt = append(spoilt, bad)
			}
		}
		spoil := func(*lsl.Profile, []byte) [][]byte { return spoilt }
		spoiling{spoil, lsl.ErrUnknown, "header-checked"}.offer(dfee, command)
		campaign.Current().Cover(&evidence.Coverage{
			Name: fmt.Sprintf("unknown ids sent in place of that of %v", command), Reached: len(spoilt), Missed: []string{},
		})
	}
}

// spoiling is one way to damage a command.
type spoiling struct {
	spoil      func(p *lsl.Profile, good []byte) [][]byte
	cause      error
	assumption string // That the unit looks for this damage.
}

// refusing takes commands that would each change the mode or the configuration, and has them offered spoilt.
func refusing(s spoiling) func(SpecContext) {
	return With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		held, offered := marked(0), marked(1)
		commands := []lsl.Command{cfg(1, offered), cfg(2, offered), cfg(3, offered), request(1)}
		// A mode command that the profile spells may have no id, data or checksum to spoil.
		if dfee.Profile().ModeCommands == (lsl.ModeCommands{}) {
			commands = append(commands, enter(lsl.Oper))
		}
		hold(dfee, held)
		for _, command := range commands {
			dfee.Step("sending %v, spoilt, in CONF", command)
			s.offer(dfee, command)
			summary, read := dfee.Summary(), dfee.ReadBack()
			modeMeasurement(summary, lsl.Conf).Assuming(s.assumption, "mode").To(Equal(lsl.Conf))
			Differences("parameters changed", held, read).Assuming(s.assumption).To(BeZero())
			if summary.Mode != lsl.Conf || read != held {
				hold(dfee, held)
			}
		}
	})
}

// offer sends each spoilt form of a command. It judges apart whether the unit takes one, answers, and gives the right code.
func (s spoiling) offer(dfee *DFEE, command lsl.Command) {
	var accepted, unanswered, miscoded Tally
	for _, bad := range s.spoil(dfee.Profile(), dfee.Encode(command)) {
		// Under this profile the change may spell another command, which must not be sent.
		if _, err := dfee.Profile().ParseCommand(bad); !errors.Is(err, s.cause) {
			continue
		}
		answer := dfee.Provoke(bad)
		refusal, refused := errors.AsType[*lsl.Refusal](answer)
		const exchange = "sent % X: %s"
		accepted.Unless(answer != nil, exchange, bad, answerInWords(answer))
		unanswered.Unless(answer == nil || refused, exchange, bad, answerInWords(answer))
		miscoded.Unless(!refused || refusal.Code == dfee.Profile().RefusalCode(s.cause), exchange, bad, answerInWords(answer))
	}
	name := command.String()
	accepted.Measure("spoilt forms of " + name + " that were accepted").Assuming(s.assumption).To(BeZero())
	unanswered.Measure("spoilt forms of " + name + " with no proper answer").Assuming("damage-answered").To(BeZero())
	miscoded.Measure("refusals of " + name + " with another code").Assuming(codeAssumption(s.cause)).To(BeZero())

	answer := dfee.Provoke(dfee.Encode(request(lsl.SummaryBlock)))
	Flag("the next sound command is answered", answer == nil).Seen("%s", answerInWords(answer)).
		Assuming("link-recovery").To(BeSet())
	if answer != nil || accepted != (Tally{}) {
		dfee.Wait(executionTime)
	}
}

// wrongChecksums inverts the checksum. It then flips one bit of each byte of data, and each bit of the checksum.
func wrongChecksums(_ *lsl.Profile, good []byte) [][]byte {
	const firstData = 2
	checksum := len(good) - 1
	flipped := func(at int, bits byte) []byte {
		bad := slices.Clone(good)
		bad[at] ^= bits
		return bad
	}
	spoilt := [][]byte{flipped(checksum, 0xFF)}
	for i := firstData; i < checksum+8; i++ {
		spoilt = append(spoilt, flipped(min(i, checksum), 1<<(i%8)))
	}
	return spoilt
}

func wrongLengths(p *lsl.Profile, good []byte) [][]byte {
	body := good[:len(good)-1]
	return [][]byte{p.Seal(body[:len(body)-1]), p.Seal(append(slices.Clone(body), 0))}
}

func unknownHeaders(p *lsl.Profile, good []byte) (spoilt [][]byte) {
	code, id, data := good[0], good[1], good[2:len(good)-1]
	for _, header := range [][]byte{
		{code, 0},
		{code, 4},
		{code, byte(lsl.LastBlock) + 1},
		{code, id | 0x80},
		{code ^ 0x80, id},
	} {
		spoilt = append(spoilt, p.Seal(slices.Concat(header, data)))
	}
	return spoilt
}

// codeAssumption is what the code of a refusal rests on. The profile gives the codes, but only a wrong checksum
// has a cause that a unit could not name otherwise.
func codeAssumption(cause error) string {
	if errors.Is(cause, lsl.ErrChecksum) {
		return "refusal"
	}
	return "refusal-cause"
}

// expectModeRefusal sends a sound command that the unit's mode is assumed not to allow.
// If the unit does not refuse it, it is given the time to act.
func expectModeRefusal(dfee *DFEE, what string, command lsl.Command, assumption string) (refused bool) {
	packet := dfee.Encode(command)
	answer := dfee.Provoke(packet)
	refusal, refused := errors.AsType[*lsl.Refusal](answer)
	Flag("refusal of "+what, refused).Seen("sent % X: %s", packet, answerInWords(answer)).Assuming(assumption).To(BeSet())
	if !refused {
		dfee.Wait(executionTime)
		return false
	}
	Measure("refusal code for "+what, refusal.Code).Assuming(codeAssumption(lsl.ErrMode)).Seen("for %v", lsl.ErrMode).
		To(Equal(dfee.Profile().RefusalCode(lsl.ErrMode)))
	return true
}

func answerInWords(answer error) string {
	if answer == nil {
		return "accepted"
	}
	return answer.Error()
}
