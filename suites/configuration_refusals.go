package suites

import (
	"errors"
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func refusalSpecs() {
	It("refuses a wrong checksum, and changes nothing", Verifies("LSL-02"), refusing(wrongChecksums))
	It("refuses a wrong length, and changes nothing", Verifies("LSL-02"), refusing(wrongLengths))
	It("refuses an unknown id or code, and changes nothing", Verifies("LSL-02"), refusing(unknownHeaders))
}

// refusing takes commands that would each change the mode or the configuration, and has them offered spoilt.
func refusing(offerSpoilt func(dfee *DFEE, name string, good []byte)) func(SpecContext) {
	return With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		held, offered := marked(0), marked(1)
		dfee.Configure(held)
		commands := []lsl.Command{cfg(1, offered), cfg(2, offered), cfg(3, offered), enter(lsl.Oper), request(1)}
		for _, command := range commands {
			dfee.Step("sending %v, spoilt, in CONF", command)
			offerSpoilt(dfee, command.String(), dfee.Encode(command))
			expectMode(dfee, lsl.Conf)
			Differences("parameters changed", held, dfee.ReadBack()).To(BeZero())
		}
	})
}

func wrongChecksums(dfee *DFEE, name string, good []byte) {
	const firstData = 2
	checksum := len(good) - 1
	flipped := func(at int, bits byte) []byte {
		bad := slices.Clone(good)
		bad[at] ^= bits
		return bad
	}
	expectRefusal(dfee, name+" with a wrong checksum", flipped(checksum, 0xFF), lsl.ErrChecksum)

	// One bit of each byte of data is flipped, and then each bit of the checksum.
	var passed Tally
	for i := firstData; i < checksum+8; i++ {
		bad := flipped(min(i, checksum), 1<<(i%8))
		answer := dfee.Provoke(bad)
		passed.Unless(errors.Is(answer, lsl.ErrChecksum), "sent % X: %s", bad, answerInWords(answer))
	}
	passed.Measure("flipped bits of " + name + " that the checksum let pass").To(BeZero())
}

func wrongLengths(dfee *DFEE, name string, good []byte) {
	body := good[:len(good)-1]
	short := dfee.Profile().Seal(body[:len(body)-1])
	expectRefusal(dfee, name+" one byte short", short, lsl.ErrLength)
	long := dfee.Profile().Seal(append(slices.Clone(body), 0))
	expectRefusal(dfee, name+" one byte long", long, lsl.ErrLength)
}

func unknownHeaders(dfee *DFEE, name string, good []byte) {
	code, id, data := good[0], good[1], good[2:len(good)-1]
	for _, header := range [][]byte{
		{code, 0},
		{code, 4},
		{code, byte(lsl.LastBlock) + 1},
		{code, id | 0x80},
		{code ^ 0x80, id},
	} {
		bad := dfee.Profile().Seal(slices.Concat(header, data))
		// Under this profile the change may spell another command, which must not be sent.
		if _, err := dfee.Profile().ParseCommand(bad); errors.Is(err, lsl.ErrUnknown) {
			expectRefusal(dfee, fmt.Sprintf("%s starting % X", name, header), bad, lsl.ErrUnknown)
		}
	}
}

// expectRefusal judges a refusal, and apart from it the code, which only the profile vouches for.
func expectRefusal(dfee *DFEE, what string, packet []byte, cause error) {
	answer := dfee.Provoke(packet)
	refusal, refused := errors.AsType[*lsl.Refusal](answer)
	Flag("refusal of "+what, refused).Seen("sent % X: %s", packet, answerInWords(answer)).To(BeSet())
	if refused {
		due := dfee.Profile().RefusalCode(cause)
		Measure("refusal code for "+what, refusal.Code).Assuming("refusal").Seen("for %v", cause).To(Equal(due))
	}
}

// expectModeRefusal sends a sound command that the unit's mode does not allow.
func expectModeRefusal(dfee *DFEE, what string, command lsl.Command) {
	expectRefusal(dfee, what, dfee.Encode(command), lsl.ErrMode)
}

func answerInWords(answer error) string {
	if answer == nil {
		return "accepted"
	}
	return answer.Error()
}
