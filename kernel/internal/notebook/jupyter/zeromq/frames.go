package zeromq

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"net"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

// This file reads and writes the frames of ZMTP 3 (https://rfc.zeromq.org/spec/37/). zmq4 does only
// the handshake: its reader answers a PING in the middle of whatever message is being written.

// The flags of a frame.
const (
	more    = 1
	long    = 2
	command = 4
)

// encodeMessage returns a message as it travels.
func encodeMessage(frames [][]byte) (wire []byte) {
	for i, frame := range frames {
		flags := byte(more)
		if i == len(frames)-1 {
			flags = 0
		}
		wire = appendFrame(wire, flags, frame)
	}
	return wire
}

func appendFrame(wire []byte, flags byte, body []byte) []byte {
	if len(body) > 255 {
		wire = binary.BigEndian.AppendUint64(append(wire, flags|long), uint64(len(body)))
	} else {
		wire = append(wire, flags, byte(len(body)))
	}
	return append(wire, body...)
}

// pongFor returns the answer to a command as it travels, or nil if the command is no PING.
func pongFor(body []byte) []byte {
	const timeToLive, longestContext = 2, 16
	rest, isPing := bytes.CutPrefix(body, []byte("\x04PING"))
	if !isPing || len(rest) < timeToLive {
		return nil
	}
	context := rest[timeToLive:min(len(rest), timeToLive+longestContext)]
	return appendFrame(nil, command, append([]byte("\x04PONG"), context...))
}

// A bounded connection refuses a message past the limit. Without it a reader would allocate whatever size
// a frame claims, before any signature is checked.
type bounded struct {
	net.Conn
	in      *bufio.Reader
	left    uint64 // bytes before the next frame's header
	message uint64 // bytes so far in this message
}

func (b *bounded) Read(p []byte) (int, error) {
	if b.left == 0 {
		flags, size, err := b.peekHeader()
		if err != nil {
			return 0, err
		}
		b.left = uint64(headerLength(flags)) + size
	}
	n, err := b.in.Read(p[:min(uint64(len(p)), b.left)])
	b.left -= uint64(n)
	return n, err
}

func headerLength(flags byte) int {
	if flags&long != 0 {
		return 9
	}
	return 2
}

// peekHeader returns the flags and size of the next frame, and counts it towards the limit.
func (b *bounded) peekHeader() (flags byte, size uint64, err error) {
	const overhead = 32
	header, err := b.in.Peek(1)
	if err == nil {
		header, err = b.in.Peek(headerLength(header[0]))
	}
	if err != nil {
		return 0, 0, err
	}
	flags, size = header[0], uint64(header[1])
	if flags&long != 0 {
		size = binary.BigEndian.Uint64(header[1:])
	}
	b.message += size + overhead
	if size > jupyter.MaxMessage || b.message > jupyter.MaxMessage {
		return 0, 0, errors.New("the message is too large")
	}
	if flags&(more|command) == 0 {
		b.message = 0
	} else if flags&command != 0 {
		b.message -= size + overhead // it is no part of a message, though it may come in the middle of one
	}
	return flags, size, nil
}

// readMessage returns the frames of the next message, and hands any command before its end to obey.
func (b *bounded) readMessage(obey func(body []byte)) (frames [][]byte, err error) {
	for {
		flags, size, err := b.peekHeader()
		if err != nil {
			return nil, err
		}
		frame := make([]byte, headerLength(flags)+int(size))
		if _, err := io.ReadFull(b.in, frame); err != nil {
			return nil, err
		}
		body := frame[headerLength(flags):]
		if flags&command != 0 {
			obey(body)
			continue
		}
		frames = append(frames, body)
		if flags&more == 0 {
			return frames, nil
		}
	}
}
