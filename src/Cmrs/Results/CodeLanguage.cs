namespace Cmrs;

/// <summary>A language that evaluators are generated in.</summary>
public enum CodeLanguage
{
    /// <summary>C#, with no package.</summary>
    CSharp,

    /// <summary>C99.</summary>
    C,

    /// <summary>Python with NumPy.</summary>
    Python,

    /// <summary>Base R.</summary>
    R,
}
