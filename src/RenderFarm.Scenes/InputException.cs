namespace RenderFarm.Scenes;

/// <summary>Bad input, refused before any work. The message says what was wrong, where, and what to do.</summary>
internal sealed class InputException(string message) : Exception(message);
