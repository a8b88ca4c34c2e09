package kernels

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/gorilla/websocket"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

// binaryProtocol is the subprotocol in which every frame is binary: a table of offsets,
// the channel's name, and the message's parts. Without it a frame is JSON text, or, if the message
// has buffers, a table of offsets, that JSON, and the buffers.
const binaryProtocol = "v1.kernel.websocket.jupyter.org"

// encodeFrame returns a frame's type and bytes. The kernel sends no buffers.
func encodeFrame(protocol string, m *jupyter.Message) (int, []byte) {
	if protocol != binaryProtocol {
		names, _ := json.Marshal(map[string]string{"channel": m.Channel, "msg_id": m.ID, "msg_type": m.Type})
		const rest = `%s,"header":%s,"parent_header":%s,"metadata":%s,"content":%s,"buffers":[]}`
		return websocket.TextMessage, fmt.Appendf(nil, rest, names[:len(names)-1], m.Header, m.Parent, m.Metadata, m.Content)
	}
	parts := append([][]byte{[]byte(m.Channel)}, m.Parts()...)
	offset := 8 * (len(parts) + 2)
	frame := binary.LittleEndian.AppendUint64(make([]byte, 0, offset+len(m.Channel)+m.Size()), uint64(len(parts)+1))
	for _, part := range parts {
		frame = binary.LittleEndian.AppendUint64(frame, uint64(offset))
		offset += len(part)
	}
	frame = binary.LittleEndian.AppendUint64(frame, uint64(offset))
	for _, part := range parts {
		frame = append(frame, part...)
	}
	return websocket.BinaryMessage, frame
}

func decodeFrame(protocol string, frameType int, frame []byte) (*jupyter.Message, error) {
	switch {
	case frameType == websocket.TextMessage:
		return decodeJSON(frame, nil)
	case protocol == binaryProtocol:
		parts, err := split(frame, 8, binary.LittleEndian.Uint64)
		if err != nil {
			return nil, err
		}
		if last := len(parts) - 1; last > 0 && len(parts[last]) == 0 {
			parts = parts[:last] // the last offset is the frame's length
		}
		return jupyter.Parse(string(parts[0]), parts[1:])
	}
	parts, err := split(frame, 4, func(b []byte) uint64 { return uint64(binary.BigEndian.Uint32(b)) })
	if err != nil {
		return nil, err
	}
	return decodeJSON(parts[0], parts[1:])
}

// split cuts a frame that starts with a count and that many offsets, each of width bytes.
func split(frame []byte, width int, number func([]byte) uint64) ([][]byte, error) {
	malformed := errors.New("the binary frame's table of offsets is malformed")
	if len(frame) < width {
		return nil, malformed
	}
	count := number(frame)
	if count == 0 || count > 10_000 || count >= uint64(len(frame)/width) {
		return nil, malformed
	}
	parts, end := make([][]byte, count), uint64(len(frame))
	for i := int(count); i > 0; i-- {
		start := number(frame[i*width:])
		if start > end || start < (count+1)*uint64(width) {
			return nil, malformed
		}
		parts[i-1], end = frame[start:end], start
	}
	return parts, nil
}

func decodeJSON(text []byte, buffers [][]byte) (*jupyter.Message, error) {
	in := struct {
		Channel                   string
		Header, Metadata, Content json.RawMessage
		Parent                    json.RawMessage `json:"parent_header"`
	}{Channel: jupyter.Shell}
	if err := json.Unmarshal(text, &in); err != nil {
		return nil, fmt.Errorf("the frame is not the JSON of a message: %w", err)
	}
	return jupyter.Parse(in.Channel, append([][]byte{in.Header, in.Parent, in.Metadata, in.Content}, buffers...))
}
