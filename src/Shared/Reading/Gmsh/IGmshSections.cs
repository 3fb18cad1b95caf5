namespace EitCluster.Reading.Gmsh;

/// <summary>The sections in which the versions of Gmsh's format differ.</summary>
internal interface IGmshSections
{
    /// <summary>The sign of a physical tag only says which way the surface faces.</summary>
    static int PhysicalTag(GmshCursor cursor) => (int)Math.Abs((long)cursor.Int());

    /// <summary>What reads the body of a section, named in upper case; null if the section is of no use.</summary>
    Action? ReaderOf(string section);
}
