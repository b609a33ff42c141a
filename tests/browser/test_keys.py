"""Every input and shortcut, with real keys."""

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from tests.helpers import RTL_NAMES, bare_rtl

# The middle of each of some pieces of an element's text, from left to right on the screen.
PLACES = """(box, pieces) => pieces.map((piece) => {
  const [range, text] = [new Range(), [...box.childNodes].find((node) => node.data?.includes("leaves"))];
  const start = text.data.indexOf(piece, text.data.indexOf("leaves"));
  range.setStart(text, start);
  range.setEnd(text, start + piece.length);
  return range.getBoundingClientRect().x;
})"""


def test_typing_pasting_and_tabbing_in_the_text_boxes(app):
    keys = app.page.keyboard
    app.page.mouse.click(*app.node("truth", "Y3"))
    app.do("text")
    app.type_into(app.page.locator('textarea[name="truth"]'), "rain -> wet\nrain -> coldxx")
    keys.press("Backspace")
    keys.press("ArrowLeft")
    keys.press("Delete")
    keys.press("Tab")
    keys.press("ControlOrMeta+a")
    app.copy("wet -> rain -> cold")
    keys.press("ControlOrMeta+v")
    keys.type("!")
    keys.press("ControlOrMeta+z")  # Undoes typing, not an edit of the graphs.
    assert (app.text("truth"), app.text("estimate")) == ("rain -> wet\nrain -> cold", "wet -> rain -> cold")
    assert "Y3" in app.names()
    keys.press("ControlOrMeta+Enter")
    app.scores(3, 1, 0)

    keys.type(" -> ")
    keys.press("Tab")
    keys.press("Enter")
    expect(app.page.locator(".sv-problem")).to_contain_text("a name is missing")
    keys.press("Tab")
    keys.press("Space")
    expect(app.page.locator(".sv-problem")).to_be_empty()
    assert app.text("estimate") == "rain -> cold\nwet -> rain\n"


def test_the_shortcuts_of_the_canvas(app):
    keys = app.page.keyboard
    app.page.mouse.click(*app.node("truth", "Y3"))
    keys.press("F2")
    keys.type("dropped")
    keys.press("Escape")
    app.page.mouse.click(*app.node("truth", "Y3"))
    keys.press("F2")
    keys.type("crop yieldd")
    keys.press("Backspace")
    keys.press("Enter")
    app.settle()
    assert app.names() == ["X1", "X2", "Y1", "Y2", "crop yield"]
    app.page.mouse.click(*app.node("truth", "Y2"))
    keys.press("Escape")
    keys.press("Delete")
    app.page.mouse.click(*app.node("truth", "Y1"))
    keys.press("Backspace")
    app.scores(6)
    keys.press("ControlOrMeta+z")
    app.scores(8)
    keys.press("ControlOrMeta+y")
    app.scores(6)
    russian = {"type": "keyDown", "modifiers": 2, "key": "я", "code": "KeyZ", "windowsVirtualKeyCode": 90}
    app.context.new_cdp_session(app.page).send("Input.dispatchKeyEvent", russian)
    app.scores(8)


def test_the_cursor_wakes_after_a_click_and_its_r_is_not_also_streamlits_rerun(visit, url):
    """A run of the whole page amid quick edits can take the board away for a moment, and its focus."""
    app, sent = visit("about:blank", ready=False), []
    app.page.on("websocket", lambda line: line.on("framesent", lambda frame: sent.append(frame)))
    app.page.goto(url)
    app.settle()
    app.page.mouse.click(*app.spot("estimate", 0.03, 0.5))
    before = app.text("estimate")
    app.settle()
    sent.clear()
    for key in ("Enter", "ArrowDown", "r"):
        app.page.keyboard.press(key)
    app.settle()
    assert app.text("estimate") != before
    assert sent and all(BackMsg.FromString(frame).rerun_script.fragment_id for frame in sent)


def test_typing_and_pasting_in_the_dialogs(app):
    page, dialog = app.page, app.page.get_by_role("dialog")
    app.button("Examples")
    app.type_into(dialog.get_by_label("Nodes"), "3")
    app.button("Random pair")
    app.closed()
    assert len(app.names()) == 3

    app.button("Open files")
    app.type_into(page.locator(".st-key-file-truth textarea"), "a -> b\nb -> c")
    page.keyboard.press("ControlOrMeta+Enter")
    expect(dialog).to_contain_text("3 nodes, 2 edges")
    app.idle()
    app.copy("from,to,weight\na,b,0.9\nb,c,0.8\na,c,0.1")
    page.locator(".st-key-file-estimate textarea").click()
    page.keyboard.press("ControlOrMeta+v")
    page.keyboard.press("Tab")
    app.type_into(dialog.get_by_label("Keep absolute weights above"), "0.3\n")
    expect(dialog).to_contain_text("Kept the 2 of 3")
    app.button("Compare")
    app.closed()
    app.scores(0, 0, 0)


def test_arrows_between_hebrew_and_arabic_names_point_from_cause_to_effect(app):
    cause, first, second = RTL_NAMES[:3]
    app.type_graphs(truth=f"{first} <- {cause} -> {second}", estimate=f'"{first}"; {cause} -> {second}')
    app.page.mouse.click(*app.cell(0, 2))
    expect(app.role("explanation")).to_contain_text("confounded")
    places = app.role("explanation").evaluate(PLACES, [first, "←", cause, "→", second])
    assert places == sorted(places)
    for role in ("explanation", "remark", "notes"):
        assert not bare_rtl(app.role(role).text_content())
    assert not bare_rtl(app.page.locator(".sv-tip").text_content())


def test_names_of_javascript_properties_are_names(app):
    names = ["__proto__", "constructor", "toString"]
    app.type_graphs(truth=" -> ".join(names), estimate=" <- ".join(names))
    app.scores(6)
    assert app.row_names() == names
    app.section("Would another method do better?")
    app.button("Add the estimate on screen")
    expect(app.page.locator(".st-key-rival-heatmap .ytick")).to_have_text(names)
