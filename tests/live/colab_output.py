"""A stand-in for `google.colab.output`, with as much of it as a widget meets.

Colab draws a third party's widget only if the output's metadata names a widget manager. Enabling one puts a
hook on what `display` sends. The value of a cell's last line does not pass through that hook.
"""

from types import SimpleNamespace

from IPython import get_ipython

WIDGET = "application/vnd.jupyter.widget-view+json"
MANAGER = "manager.js"

_widgets = SimpleNamespace(_installed_url=None)  # anywidget reads this


def enable_custom_widget_manager():
    if _widgets._installed_url is None:
        get_ipython().display_pub.register_hook(name_the_manager)
    _widgets._installed_url = MANAGER


def name_the_manager(message):
    content = message["content"]
    if WIDGET in content.get("data", {}):
        content["metadata"][WIDGET] = {"colab": {"custom_widget_manager": {"url": MANAGER}}}
    return message
