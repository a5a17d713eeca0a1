package suites

import (
	"bytes"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// The harness checks the first byte, the id, the length and the checksum of every reply. These specs check the rest.
func replySpecs() {
	It("fills its spare bytes with $00, and ends each reply at its checksum", Verifies("LSL-03"), With(func(dfee *DFEE) {
		var overlong, spare Tally
		overhear := func(c lsl.Command) []byte {
			reply := dfee.Overhear(c)
			overlong.Unless(len(reply) <= c.ReplyLength(), "the reply to %v is % X", c, reply)
			return reply
		}
		dfee.Step("listening for a byte more after each reply, in CONF and DIAG")
		config := lsl.DefaultConfig()
		dfee.Configure(config)
		for _, id := range lsl.ConfigBlocks() {
			overhear(cfg(id, config))
		}
		reach(dfee, lsl.Diag)
		dfee.Wait(time.Second) // By the time that HK $0B is read, a second has filled the blocks.
		for id := range lsl.LastBlock + 1 {
			reply, lastData := overhear(request(id)), id.Length()-2
			if id >= lsl.ClockBlock && len(reply) >= id.Length() {
				spare.Unless(reply[lastData] == 0, "byte %d of HK %v is $%02X", lastData+1, id, reply[lastData])
			}
		}
		overhear(enter(lsl.Conf))
		spare.Measure("spare bytes that are not $00").To(BeZero())
		overlong.Measure("replies with a byte after the checksum").Assuming("reply-ends").To(BeZero())
	}))

	It("refuses with the id of the command, whatever the cause", Verifies("LSL-03"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		dfee.Step("sending a command for each cause of refusal, in STDBY")
		p, good := dfee.Profile(), dfee.Encode(request(lsl.LastBlock))
		var wrong Tally
		for _, bad := range [][]byte{
			wrongChecksums(p, good)[0], wrongLengths(p, good)[1], unknownHeaders(p, good)[2],
			dfee.Encode(cfg(2, lsl.DefaultConfig())),
		} {
			reply := dfee.Offer(bad)
			refused := len(reply) > 0 && reply[0] != p.Reply.Acknowledge
			wrong.Unless(!refused || bytes.Equal(reply, lsl.EncodeReply(reply[0], bad[1], nil)), "sent % X, got % X", bad, reply)
		}
		wrong.Measure("refusals of another form").Assuming("refusal-id").To(BeZero())
	}))
}
