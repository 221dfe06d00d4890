package browsertest

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/chromedp/chromedp/kb"
)

// command is a WebDriver command by both its names: Marionette's, and the method and path of the standard.
type command struct{ name, method, path string }

var (
	navigate      = command{"Navigate", "POST", "/url"}
	switchToFrame = command{"SwitchToFrame", "POST", "/frame"}
	findElement   = command{"FindElement", "POST", "/element"}
	executeAsync  = command{"ExecuteAsyncScript", "POST", "/execute/async"}
	perform       = command{"PerformActions", "POST", "/actions"}
	screenshot    = command{"TakeScreenshot", "GET", "/screenshot"}
	setWindowRect = command{"SetWindowRect", "POST", "/window/rect"}
	setTimeouts   = command{"SetTimeouts", "POST", "/timeouts"}
)

type object = map[string]any

// webDriver sends a command to Firefox or WebKit, and returns its value.
type webDriver func(c command, parameters object) (json.RawMessage, error)

func (send webDriver) do(c command, parameters object) error {
	_, err := send(c, parameters)
	return err
}

func (send webDriver) load(address string) error {
	return errors.Join(send.do(navigate, object{"url": "about:blank"}), send.do(navigate, object{"url": address}))
}

// evaluator runs a script as the console would, and answers with the text of its value and of what it threw.
const evaluator = `const [script, done] = arguments;
	new Promise(resolve => resolve(window.eval(script))).then(
		value => done([typeof value == "string" ? value : JSON.stringify(value) ?? "", ""]), error => done(["", "" + error]))`

func (send webDriver) enter(frames []string) error {
	err := send.do(switchToFrame, object{"id": nil})
	for i := 0; i < len(frames) && err == nil; i++ {
		var element json.RawMessage
		element, err = send(findElement, object{"using": "css selector", "value": frames[i]})
		if err == nil {
			err = send.do(switchToFrame, object{"id": element})
		}
	}
	return err
}

func (send webDriver) text(frames []string, script string) (string, error) {
	if err := send.enter(frames); err != nil {
		return "", err
	}
	value, err := send(executeAsync, object{"script": evaluator, "args": []string{script}})
	var answer []string
	if err == nil {
		err = json.Unmarshal(value, &answer)
	}
	switch {
	case err != nil:
		return "", err
	case len(answer) != 2:
		return "", errors.New("the document went away")
	case answer[1] != "":
		return "", errors.New(answer[1])
	}
	return answer[0], nil
}

func (send webDriver) act(device string, actions ...object) error {
	if err := send.enter(nil); err != nil {
		return err
	}
	return send.do(perform, object{"actions": []object{{"type": device, "id": device, "actions": actions}}})
}

func (send webDriver) click(x, y float64) error {
	return send.act("pointer", object{"type": "pointerMove", "x": int(x), "y": int(y)},
		object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
}

// keyCodes turns chromedp's names of keys into WebDriver's.
var keyCodes = strings.NewReplacer(kb.Backspace, "\ue003", kb.Tab, "\ue004", kb.Enter, "\ue006", kb.Escape, "\ue00c",
	kb.ArrowLeft, "\ue012", kb.ArrowUp, "\ue013", kb.ArrowRight, "\ue014", kb.ArrowDown, "\ue015")

func (send webDriver) press(keys string) error {
	var actions []object
	for _, key := range keyCodes.Replace(keys) {
		actions = append(actions, object{"type": "keyDown", "value": string(key)}, object{"type": "keyUp", "value": string(key)})
	}
	return send.act("key", actions...)
}

func (send webDriver) screenshot() (png []byte, err error) {
	if err := send.enter(nil); err != nil {
		return nil, err
	}
	value, err := send(screenshot, object{"full": false})
	if err == nil {
		err = json.Unmarshal(value, &png)
	}
	return png, err
}
