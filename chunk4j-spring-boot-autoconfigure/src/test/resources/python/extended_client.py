"""Sends, publishes or receives one message with Amazon's extended clients.

extended_client.py send|publish|receive ENDPOINT S3_ENDPOINT BUCKET QUEUE_URL|TOPIC_ARN OLD_ATTRIBUTE [FILE]
"""
import sys

import boto3
from botocore.config import Config

action, endpoint, s3_endpoint, bucket, destination, old_attribute = sys.argv[1:7]
if action == "publish":
    import sns_extended_client  # noqa: F401 (it patches boto3)
else:
    import sqs_extended_client  # noqa: F401

account = dict(region_name="us-east-1", aws_access_key_id="test", aws_secret_access_key="testtest")
plain_s3 = Config(
    s3={"addressing_style": "path"},
    request_checksum_calculation="when_required",
    response_checksum_validation="when_required",
)
boto3.setup_default_session(**account)
client = boto3.client("sns" if action == "publish" else "sqs", endpoint_url=endpoint, **account)
client.s3_client = boto3.client("s3", endpoint_url=s3_endpoint, config=plain_s3, **account)
client.large_payload_support = bucket
client.use_legacy_attribute = old_attribute == "true"

if action == "receive":
    client.delete_payload_from_s3 = True
    message = client.receive_message(QueueUrl=destination, WaitTimeSeconds=10)["Messages"][0]
    sys.stdout.buffer.write(message["Body"].encode())
    client.delete_message(QueueUrl=destination, ReceiptHandle=message["ReceiptHandle"])
else:
    with open(sys.argv[7], encoding="utf-8", newline="") as file:
        if action == "send":
            client.send_message(QueueUrl=destination, MessageBody=file.read())
        else:
            client.publish(TopicArn=destination, Message=file.read())
