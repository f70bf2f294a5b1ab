package tree

import (
	"io"
	"strings"

	"go.yaml.in/yaml/v4"
)

// WriteYAML writes v, a map, with a line for each key and for each item of a
// list directly under it. Anything deeper stays on its line.
func (v *Value) WriteYAML(w io.Writer) error {
	root := v.node()
	root.Style = 0
	for _, child := range root.Content {
		if child.Kind == yaml.SequenceNode {
			child.Style = 0
		}
	}
	text, err := yaml.Dump(root, yaml.WithV4Defaults(), yaml.WithLineWidth(-1))
	if err != nil {
		return err
	}
	_, err = w.Write(text)
	return err
}

func (v *Value) node() *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: strings.ToValidUTF8(v.Text, "\ufffd")}
	switch {
	case v.Kind == Map:
		n.Kind, n.Style = yaml.MappingNode, yaml.FlowStyle
		for _, e := range v.Entries {
			n.Content = append(n.Content, Text(e.Key).node(), e.Value.node())
		}
	case v.Kind == List:
		n.Kind, n.Style = yaml.SequenceNode, yaml.FlowStyle
		for _, item := range v.Items {
			n.Content = append(n.Content, item.node())
		}
	case v.Kind != Scalar:
		n.Value = "null"
	case !v.Numeric:
		n.Tag = "!!str"
		if strings.ContainsAny(v.Text, "\n\t\u2028\u2029") || v.Text == "<<" {
			n.Style = yaml.DoubleQuotedStyle
		}
	}
	return n
}
