using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace EitCluster.Protocol;

/// <summary>
/// Carries the protocol's messages and nothing else. It takes the place of Akka's own protobuf serializer, which loads
/// whatever type a peer names.
/// </summary>
internal sealed class MessageSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<string, MessageParser> Parsers = new()
    {
        [nameof(Hello)] = Hello.Parser,
        [nameof(Refusal)] = Refusal.Parser,
        [nameof(Introduction)] = Introduction.Parser,
        [nameof(Welcome)] = Welcome.Parser,
        [nameof(Pull)] = Pull.Parser,
        [nameof(Assignment)] = Assignment.Parser,
        [nameof(ResultPart)] = ResultPart.Parser,
        [nameof(UnitFailed)] = UnitFailed.Parser,
        [nameof(Goodbye)] = Goodbye.Parser,
        [nameof(Finished)] = Finished.Parser,
    };

    public override int Identifier => 2;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return Parsers[manifest].ParseFrom(bytes);
        }
        catch (Exception fault) when (fault is KeyNotFoundException or InvalidProtocolBufferException)
        {
            // Akka drops the message on this exception, and the whole connection on any other.
            throw new SerializationException("Not a message of this protocol.", fault);
        }
    }
}

/// <summary>
/// Takes the place of Akka's JSON fallback. Forbidding unregistered types only stops a node from sending JSON: it would
/// still build any object that a peer describes.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Akka looks for this constructor, because its defaults hold settings for the JSON serializer.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Akka.Configuration.Config _)
        : this(system)
    {
    }

    public override int Identifier => 1;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a message of this protocol.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        throw new SerializationException("JSON messages are refused.");
}
