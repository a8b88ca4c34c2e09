package kernels

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/gorilla/websocket"
)

const header = `{"msg_id":"m","msg_type":"comm_msg"}`

// The frames are laid out by hand, from the protocol's description.
func binaryFrame() []byte {
	var frame []byte
	const h = uint64(len(header))
	for _, n := range []uint64{7, 64, 69, 69 + h, 71 + h, 73 + h, 80 + h, 83 + h} {
		frame = binary.LittleEndian.AppendUint64(frame, n)
	}
	return append(frame, "shell"+header+`{}{}{"a":1}buf`...)
}

func legacyFrame() []byte {
	text := `{"channel":"shell","header":` + header + `,"content":{"a":1}}`
	return append([]byte{0, 0, 0, 2, 0, 0, 0, 12, 0, 0, 0, byte(12 + len(text))}, text+"buf"...)
}

func TestFramesWithBuffers(t *testing.T) {
	for protocol, frame := range map[string][]byte{binaryProtocol: binaryFrame(), "": legacyFrame()} {
		m, err := decodeFrame(protocol, websocket.BinaryMessage, frame)
		if err != nil {
			t.Fatal(err)
		}
		if got := m.Channel + " " + string(bytes.Join(m.Parts(), []byte(" "))); got != "shell "+header+` {} {} {"a":1} buf` {
			t.Errorf("protocol %q gave %s", protocol, got)
		}
		if _, again := encodeFrame(binaryProtocol, m); !bytes.Equal(again, binaryFrame()) {
			t.Errorf("it is encoded as %q", again)
		}
	}
}

func FuzzDecodeFrame(f *testing.F) {
	f.Add(binaryProtocol, true, binaryFrame())
	f.Add("", true, legacyFrame())
	f.Add("", false, []byte(`{"header":`+header+`}`))
	f.Fuzz(func(t *testing.T, protocol string, isBinary bool, frame []byte) {
		frameType := websocket.TextMessage
		if isBinary {
			frameType = websocket.BinaryMessage
		}
		m, err := decodeFrame(protocol, frameType, frame)
		if err != nil {
			return
		}
		frameType, frame = encodeFrame(protocol, m)
		again, err := decodeFrame(protocol, frameType, frame)
		if err != nil || !slices.EqualFunc(m.Parts()[:4], again.Parts()[:4], bytes.Equal) {
			t.Errorf("%q does not survive encoding: %v", frame, err)
		}
	})
}
