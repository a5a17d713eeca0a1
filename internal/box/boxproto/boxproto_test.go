package boxproto

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/internal/testkit"
	"example.com/egse/stimulus"
)

// The examples of the specification, in its order.
var examples = []struct {
	sequence Sequence
	message  Message
}{
	{0, Hello{Version: 1, Nonce: 0x11223344}},
	{0, Identity{1, 0x11223344, hw.Info{Model: "Box", Serial: "7", Firmware: "1.0", Functions: hw.AllFunctions, LinkRate: 4_000_000, PulseBuffer: 65536}}},
	{1, Request{hw.Failsafe{Command: []byte{0x4D, 0, 0, 0x4D}}}},
	{2, Request{hw.Clock{On: true}}},
	{3, Request{hw.Power{On: true}}},
	{4, Request{hw.Exchange{Tag: 1, ReplyLength: 6, Command: []byte{0x4B, 0, 0, 0x4B}}}},
	{1, Tick{Frame: 1}},
	{2, Switched{On: true}},
	{3, Reply{Tag: 1, Sent: 1, Latency: 2 * time.Millisecond, Bytes: []byte{0x80, 0, 0, 0, 0, 0x80}}},
	{5, Alive{Done: 1}},
	{5, Request{hw.Play{At: 9, Pulses: []stimulus.Pulse{stimulus.Shield(500).After(1000), stimulus.Tag(3, 0x4123).After(1100)}}}},
	{6, Request{hw.Capture{At: 2, Words: 9}}},
	{4, Tick{Frame: 2}},
	{5, Chunk{2, 18, 0, []byte{0xA0, 1, 0xA0, 1, 0xA0, 1, 0, 0, 0, 0, 0, 0, 0, 6, 0, 6, 0, 6}}},
	{7, Request{hw.Capture{At: 1}}},
	{6, Fault{Late, 2}},
	{8, Request{hw.Halt{}}},
	{9, Ping{[]byte{0xAB}}},
	{7, Echo{[]byte{0xAB}}},
	{10, Bye{}},
}

// The page's bytes were worked out from its own text, with another language's CRC.
func TestTheSpecificationsExamples(t *testing.T) {
	g := NewWithT(t)
	printed := regexp.MustCompile(`(?m)^  message (.*)\n  on wire (.*)$`).FindAllStringSubmatch(string(testkit.Read(t, testkit.Root("docs", "extending", "box-protocol.md"))), -1)
	g.Expect(printed).To(HaveLen(len(examples)))
	for i, e := range examples {
		plain, _ := hex.DecodeString(strings.ReplaceAll(printed[i][1], " ", ""))
		onWire, _ := hex.DecodeString(strings.ReplaceAll(printed[i][2], " ", ""))
		g.Expect(Append(nil, e.sequence, e.message)).To(Equal(onWire), "%+v", e)
		g.Expect(stuff(nil, plain)).To(Equal(onWire[1 : len(onWire)-1]))
		sequence, message, err := NewReader(bytes.NewReader(onWire)).Read()
		g.Expect([]any{sequence, message}, err).To(Equal([]any{e.sequence, e.message}))
	}
}

func TestStuffingAtEveryLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for length := range 800 {
		data := bytes.Repeat([]byte{7}, length)
		for i := 0; length > 0 && i < length%4; i++ {
			data[[]int{length - 1, min(254, length-1), random.IntN(length)}[i]] = 0
		}
		stuffed := stuff(nil, data)
		if back, ok := unstuff(nil, stuffed); !ok || !bytes.Equal(back, data) || slices.Contains(stuffed, 0) {
			t.Fatalf("% X", data)
		}
	}
}

func TestNoFlippedBitPassesOrHarmsTheNextMessage(t *testing.T) {
	first, second := Append(nil, 1, examples[10].message), Append(nil, 2, Bye{})
	for bit := range 8 * len(first) {
		stream := slices.Concat(first, second)
		stream[bit/8] ^= 1 << (bit % 8)
		reader := NewReader(bytes.NewReader(stream))
		_, message, err := reader.Read()
		NewWithT(t).Expect(message, err).To(Equal(Bye{}), "bit %d", bit)
		NewWithT(t).Expect(reader.Rejected).To(BeNumerically(">", 0))
	}
}

func FuzzMessages(f *testing.F) {
	for _, e := range examples {
		f.Add(byte(e.message.kind()), e.message.appendTo(nil))
	}
	f.Fuzz(func(t *testing.T, k byte, payload []byte) {
		_, _, _ = NewReader(bytes.NewReader(payload)).Read()
		m := parse(kind(k), append([]byte{}, payload...)) // Never nil, which DeepEqual tells from empty.
		if again := parse(m.kind(), m.appendTo([]byte{})); !reflect.DeepEqual(m, again) {
			t.Fatalf("%+v became %+v", m, again)
		}
	})
}
