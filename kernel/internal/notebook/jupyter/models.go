package jupyter

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// This file has the states of ipywidgets' models. A client fills in what they leave out.

// A module is one of ipywidgets' JavaScript packages.
type module struct{ name, version string }

var (
	controlsModule = module{"@jupyter-widgets/controls", "2.0.0"}
	baseModule     = module{"@jupyter-widgets/base", "2.0.0"}
	outputModule   = module{"@jupyter-widgets/output", "1.0.0"}
)

// state returns the state of the widget with a name, such as "VBox".
func (m module) state(name string, fields Object) Object {
	maps.Copy(fields, Object{
		"_model_name": name + "Model", "_model_module": m.name, "_model_module_version": m.version,
		"_view_name": name + "View", "_view_module": m.name, "_view_module_version": m.version,
	})
	return fields
}

func reference(id string) string { return "IPY_MODEL_" + id }

// styleState lets labels take the room they need, where JupyterLab would cut them at 80 pixels.
func styleState() Object {
	state := controlsModule.state("DescriptionStyle", Object{"description_width": "initial"})
	state["_view_name"], state["_view_module"] = "StyleView", baseModule.name
	return state
}

// layoutState makes a control wide enough for a slider beside a long label.
func layoutState() Object {
	return baseModule.state("Layout", Object{"width": "36em", "max_width": "98%"})
}

func boxState(ids []string) Object {
	children := []string{}
	for _, id := range ids {
		children = append(children, reference(id))
	}
	return controlsModule.state("VBox", Object{"children": children})
}

func controlState(c live.State, style, layout string) Object {
	fields := Object{"description": c.Label, "style": reference(style), "layout": reference(layout), valueKey(c): c.Value}
	switch c.Kind {
	case live.Slider:
		fields["min"], fields["max"], fields["step"] = c.Least, c.Most, c.Step
		fields["readout_format"] = fmt.Sprintf(".%df", max(decimals(c.Least), decimals(c.Step), decimals(c.Value.(float64))))
		return controlsModule.state("FloatSlider", fields)
	case live.Choice:
		fields["_options_labels"] = c.Options
		return controlsModule.state("Dropdown", fields)
	case live.Checkbox:
		fields["indent"] = false
		return controlsModule.state("Checkbox", fields)
	default:
		return controlsModule.state("Text", fields)
	}
}

// tidy removes the rounding error of a sum of steps, as in 0.30000000000000004.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return x
}

// decimals returns how many digits x has after its point.
func decimals(x float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(tidy(x), 'f', -1, 64), ".")
	return min(len(fraction), 15)
}

// valueKey returns the field of a control's state that holds its value.
func valueKey(c live.State) string {
	if c.Kind == live.Choice {
		return "index"
	}
	return "value"
}

// valueFrom turns what a client sent for a control into its value.
func valueFrom(c live.State, sent any) any {
	x, isNumber := sent.(float64)
	switch {
	case isNumber && c.Kind == live.Slider:
		if math.Abs(x) < 1e-9*c.Step { // what is left of a sum such as -0.3 + 3*0.1
			x = 0
		}
		return min(max(tidy(x), c.Least), c.Most)
	case isNumber && x == math.Trunc(x) && math.Abs(x) < math.MaxInt32:
		return int(x)
	}
	return sent
}

// bounded returns as many outputs as fit in a message, even as base64 and twice over in their still form.
func bounded(outputs []live.Output) []live.Output {
	const most = MaxMessage / 4
	total := 0
	for i, o := range outputs {
		total += size(kernel.Display{Data: o.Data})
		if total > most {
			text := fmt.Sprintf("[walkbook: the rest is not shown, as a live output holds at most %d MiB]\n", most>>20)
			return append(outputs[:i:i], live.Output{Stream: "stderr", Text: text})
		}
	}
	return outputs
}

func widgetOutput(o live.Output, metadata Object) Object {
	switch {
	case o.Err != nil:
		content := errorContent(o.Err)
		if errors.Is(o.Err, live.ErrInterrupted) {
			content["ename"] = kernel.Interrupted
		}
		content["output_type"] = nbformat.Error
		return content
	case o.Stream != "":
		return Object{"output_type": nbformat.Stream, "name": o.Stream, "text": o.Text}
	}
	return Object{"output_type": nbformat.DisplayData, "data": nbformat.Encode(o.Data), "metadata": metadata}
}

// shownAs returns the content of a display_data that shows a widget, or its other forms where there are no widgets.
func shownAs(id string, data, transient Object) Object {
	data["application/vnd.jupyter.widget-view+json"] = Object{"version_major": 2, "version_minor": 0, "model_id": id}
	return Object{"data": data, "metadata": Object{}, "transient": transient}
}
