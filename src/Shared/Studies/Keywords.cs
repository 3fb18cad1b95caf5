using System.Text.Json;

namespace EitCluster.Studies;

/// <summary>How files and messages spell an enumeration's members.</summary>
internal static class Keywords
{
    /// <summary><c>MonteCarlo</c> is <c>monte-carlo</c>.</summary>
    public static string Keyword(this Enum member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());
}
