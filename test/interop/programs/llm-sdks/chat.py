"""Talks to whatever the base-URL variables name, and prints what it was told as JSON."""

import json
import os

from anthropic import Anthropic
from openai import OpenAI

for name in ("OPENAI_BASE_URL", "ANTHROPIC_BASE_URL"):
    if not os.environ.get(name, "").startswith("http://127.0.0.1:"):
        raise SystemExit(f"{name} must be on loopback")

QUESTION = {"role": "user", "content": "What is the weather in Oslo?"}
SCHEMA = {"type": "object", "properties": {"city": {"type": "string"}}}


def with_openai():
    api = OpenAI(max_retries=0).chat.completions
    model = "gpt-4o"
    tools = [
        {"type": "function", "function": {"name": "weather", "parameters": SCHEMA}}
    ]
    plain = api.create(model=model, messages=[QUESTION])
    asked = api.create(model=model, messages=[QUESTION], tools=tools, stream=True)
    deltas = [chunk.choices[0].delta for chunk in asked if chunk.choices]
    parts = [call for delta in deltas for call in delta.tool_calls or []]
    arguments = "".join(part.function.arguments for part in parts)
    function = {"name": "weather", "arguments": arguments}
    call = {"id": parts[0].id, "type": "function", "function": function}
    messages = [
        QUESTION,
        {"role": "assistant", "tool_calls": [call]},
        {"role": "tool", "tool_call_id": call["id"], "content": "rain"},
    ]
    stream = api.create(model=model, messages=messages, stream=True)
    pieces = [chunk.choices[0].delta.content for chunk in stream if chunk.choices]
    return {
        "text": plain.choices[0].message.content,
        "tool": json.loads(arguments),
        "pieces": [piece for piece in pieces if piece],
    }


def with_anthropic():
    api = Anthropic(max_retries=0).messages
    settings = {"model": "claude-haiku-4-5", "max_tokens": 100}
    tools = [{"name": "weather", "input_schema": SCHEMA}]
    plain = api.create(messages=[QUESTION], **settings)
    with api.stream(messages=[QUESTION], tools=tools, **settings) as stream:
        call = stream.get_final_message().content[0]
    use = {"type": "tool_use", "id": call.id, "name": call.name, "input": call.input}
    result = {"type": "tool_result", "tool_use_id": call.id, "content": "rain"}
    messages = [
        QUESTION,
        {"role": "assistant", "content": [use]},
        {"role": "user", "content": [result]},
    ]
    with api.stream(messages=messages, **settings) as stream:
        pieces = list(stream.text_stream)
    return {"text": plain.content[0].text, "tool": call.input, "pieces": pieces}


print(json.dumps({"openai": with_openai(), "anthropic": with_anthropic()}))
