"""Prints the payload of an encrypted golden folder. It follows docs/wire-format.md, and shares no code with chunk4j.

decrypt.py KEY_FILE FOLDER
"""
import base64
import io
import pathlib
import struct
import sys
import uuid

import google_crc32c
import tink
import zstandard
from tink import secret_key_access, streaming_aead
from tink.proto import aes_gcm_hkdf_streaming_pb2, common_pb2, tink_pb2


def read_envelope(text):
    fields = text.split(":", 14)
    magic, version, payload_id, index, count, codec, size, packed, checksum, flags, key_id, name = fields[:12]
    encoding, own_checksum, data = fields[12:]
    assert (magic, version) == ("chunk4j", "2")
    data = base64.b64decode(data) if encoding == "b64" else data.encode()
    zstd = int(codec == "zstd")
    payload_id = uuid.UUID(payload_id).bytes
    header = b"\x89C4J\x02" + bytes([zstd]) + payload_id
    header += struct.pack(">iiqqIB", int(index), int(count), int(size), int(packed), int(checksum, 16), int(flags))
    header += bytes([len(key_id)]) + key_id.encode() + struct.pack(">H", len(name)) + name.encode()
    assert google_crc32c.value(header + data) == int(own_checksum, 16)
    return int(index), data, (zstd, int(size), bytes([2, zstd, int(flags) & 1]) + payload_id)


def primitive(secret):
    key = aes_gcm_hkdf_streaming_pb2.AesGcmHkdfStreamingKey(key_value=secret)
    key.params.ciphertext_segment_size = 16384
    key.params.derived_key_size = 32
    key.params.hkdf_hash_type = common_pb2.SHA256
    keyset = tink_pb2.Keyset(primary_key_id=1)
    entry = keyset.key.add(key_id=1, status=tink_pb2.ENABLED, output_prefix_type=tink_pb2.RAW)
    entry.key_data.type_url = "type.googleapis.com/google.crypto.tink.AesGcmHkdfStreamingKey"
    entry.key_data.value = key.SerializeToString()
    entry.key_data.key_material_type = tink_pb2.KeyData.SYMMETRIC
    streaming_aead.register()
    handle = tink.proto_keyset_format.parse(keyset.SerializeToString(), secret_key_access.TOKEN)
    return handle.primitive(streaming_aead.StreamingAead)


key_file, folder = map(pathlib.Path, sys.argv[1:])
envelopes = sorted(read_envelope(file.read_text()) for file in folder.glob("*.txt"))
compressed, declared_size, associated_data = envelopes[0][2]
cipher_text = io.BytesIO(b"".join(data for _, data, _ in envelopes))
payload = primitive(base64.b64decode(key_file.read_text())).new_decrypting_stream(cipher_text, associated_data).read()
if compressed:
    payload = zstandard.ZstdDecompressor().stream_reader(io.BytesIO(payload), read_across_frames=True).read()
assert len(payload) == declared_size
sys.stdout.buffer.write(payload)
